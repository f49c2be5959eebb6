"""Keys, double clicks, taps and drags, and what a narrow or a projected page has room for."""

from browsing import window
from playwright.sync_api import expect

X_RANGE = "name => (({start, end}) => [start, end])(Bokeh.documents[0].get_model_by_name(name).x_range)"


def methods(visitor):
    return visitor.page.locator(".method .edit")


def test_a_typed_name_adds_one_method_and_a_double_click_removes_one(visit):
    visitor = visit(terms=8)
    visitor.field("Add a method").press_sequentially("Wynn")
    visitor.page.keyboard.press("Enter")
    expect(methods(visitor)).to_have_text(["●Levin u", "■Weniger S t~", "▲Epsilon", "◆Wynn ρ"])
    visitor.page.get_by_label("Remove Weniger S t~").dblclick(delay=150)
    visitor.type("Terms", 7)
    visitor.until(lambda: len(visitor.curve("Levin u")) == 7)
    expect(methods(visitor)).to_have_text(["●Levin u", "▲Epsilon", "◆Wynn ρ"])


def test_a_zoom_outlasts_a_click_and_ends_with_its_series(visit):
    visitor = visit()
    visitor.until(lambda: len(visitor.curve("Levin u")) == 36)
    whole = visitor.page.evaluate(X_RANGE, "error")
    visitor.page.get_by_title("Box Zoom").first.click()
    start, end = visitor.place_in_plot("error", 5, -2), visitor.place_in_plot("error", 15, -6)
    visitor.page.mouse.move(*start)
    visitor.page.mouse.down()
    visitor.page.mouse.move(*end, steps=3)
    visitor.page.mouse.up()
    visitor.page.get_by_title("Box Zoom").first.click()
    visitor.until(lambda: visitor.page.evaluate(X_RANGE, "error")[1] < 16)
    visitor.type("k", 4)
    visitor.sees("n = 0, k = 4")
    assert visitor.page.evaluate(X_RANGE, "error")[1] < 16
    visitor.choose("Series", "Riemann ζ(s)")
    visitor.sees("1.6449340668")
    visitor.until(lambda: visitor.page.evaluate(X_RANGE, "error") == whole)
    script = "() => { const r = Bokeh.documents[0].get_model_by_name('error').y_range; return [r.start, r.end] }"
    bottom, top = visitor.page.evaluate(script)
    assert all(bottom < y < top for _, y in visitor.curve("Levin u")[:15])


def test_the_address_catches_up_after_a_refused_write(visit):
    visitor = visit()
    visitor.page.evaluate("""() => {
        history.pushState = () => {
            delete history.pushState
            window.refused = true
            throw new DOMException("", "SecurityError")
        }
    }""")
    before = visitor.address()
    visitor.type("Terms", 11)
    visitor.until(lambda: visitor.page.url != before and visitor.page.evaluate("window.refused"))


def test_a_tap_outside_closes_the_drawer(visit):
    visitor = visit()
    with window(visitor, 390, 800):
        visitor.page.get_by_label("Show or hide the settings").click()
        visitor.sees("Built-in")
        visitor.page.mouse.click(375, 500)
        expect(visitor.page.get_by_text("Built-in")).to_be_hidden()
    visitor.sees("Built-in")


def test_the_ranking_fits_with_complex_values(visit):
    visitor = visit(
        parameters={"z": "-0.3+0.4j"}, arithmetic="digits", methods=["Sampled(WenigerS(), every=2)", "Theta()"]
    )
    ranking = visitor.page.locator(".ranking .scrolls")
    expect(ranking).to_contain_text("-0.215391")  # ½ ln 0.65
    assert ranking.evaluate("part => part.scrollWidth <= part.clientWidth")


def test_the_projector_shows_what_the_settings_would(visit):
    visitor = visit(projector=True, family="boys", arithmetic="digits", digits=30, terms=8)
    visitor.sees("m = 0, z = 8, 30 digits")
