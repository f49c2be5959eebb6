"""What stays and what goes as one problem follows another, and where a refusal is explained."""

import math
import re

import pytest
from browsing import state_with
from driving import Page

from explorer.state import State
from explorer.storage import from_link

GRID = "h,y\n" + "".join(f"{h},{math.sin(h) / h:.12f}\n" for h in (0.8, 0.5, 0.4, 0.2, 0.1, 0.05))
VIEW = ("terms", "arithmetic", "methods", "tab", "n", "k", "path", "play_to")


def terms(count, form="{:.8f}"):
    return "\n".join(form.format((-1) ** n / (n + 1)) for n in range(count))


def with_data(text):
    return Page().do("source data").paste(text)


def view(state):
    return state.as_dict(*VIEW) | {"methods": [text for text, _ in state.methods]}


@pytest.mark.parametrize(
    "route",
    [
        lambda: with_data(GRID).do("setting order", "2"),
        lambda: with_data("1, -1/2, 1/3, -1/4, 1/5").do("terms", "4"),
        lambda: Page().do("play").do("step").do("play"),
        lambda: Page().pick("error", label="Levin u", n=2, k=20),
        lambda: Page({"tab": "Lessons"}).do("lesson 6"),
        lambda: Page({"tab": "Lessons"}).do("lesson 9"),
    ],
    ids=["grid study", "list", "paused play", "selection", "column lesson", "grid lesson"],
)
def test_the_next_series_opens_as_on_a_first_visit(route):
    assert view(route().do("source formula").state) == view(State())
    assert view(route().do("source catalog").do("family", "zeta").state) == view(Page().do("family", "zeta").state)


def test_a_grid_study_makes_way_for_other_data_and_is_as_it_was_on_return():
    page = with_data(GRID).do("setting order", "2").do("value", "1")
    before = page.state.as_dict("kind", "value", *VIEW)
    assert page.do("source formula").reloaded().do("source data").state.as_dict("kind", "value", *VIEW) == before
    page.do("source data").paste(terms(9))
    assert view(page.state) == view(State()) | {"terms": 9} and page.state.kind == page.state.value == ""


def test_terms_follow_the_length_of_a_list():
    page = with_data(terms(7))
    assert page.value("terms") == "7" and "7 terms, in float64" in page.save("Report (HTML)")
    assert page.paste(terms(80)).value("terms") == "80" and len(page.curve("Partial sums")) == 80
    assert page.do("terms", "200").value("terms") == "80"
    assert page.do("terms", "20").paste(terms(81)).value("terms") == "20"
    assert page.upload("other.txt", terms(30).encode()).value("terms") == "30"


def test_an_edit_is_read_as_before_and_other_numbers_are_not():
    page = with_data(terms(12)).do("kind", "partial_sums").do("data_digits", "6").do("value", "0")
    reading = page.state.as_dict("kind", "data_digits", "value")
    for text in (terms(13), terms(13) + "\noops", terms(13, "{:.12f}"), terms(4)):
        assert page.paste(text).state.as_dict(*reading) == reading
    assert set(page.paste("1, 2, 6, 24, 120").state.as_dict(*reading).values()) == {""}
    assert page.paste(terms(13)).state.as_dict(*reading) == reading  # the browser has kept it


def test_a_kind_may_be_chosen_before_there_are_data():
    assert "9 partial sums" in Page().do("source data").do("kind", "partial_sums").paste(terms(9)).text()


def test_a_slip_in_a_table_keeps_its_column():
    table = "n,one,two\n" + "".join(f"{n},1/{n * n},{(-1) ** n}/{n}\n" for n in range(1, 9))
    page = with_data(table)
    assert "Several columns could hold the series" in page.text("main")
    page.do("role 2 value").paste(table + "9,1/81,oops\n")
    assert page.state.column == "two" and page.reloaded().has("role 1 value") and "oops" in page.text("main")


def test_a_known_value_goes_with_its_formula_and_its_parameter():
    page = Page().do("source formula").do("formula", "x^n/n!").do("value", "exp(x)")
    assert page.do("letter x", "2").state.value == "exp(x)"
    assert page.do("value", "exp(2)").do("letter x", "2").state.value == "exp(2)"
    page.do("tab Sweep").pick("sweep_digits", label="Epsilon", x=0.4)
    assert (page.state.letters["x"], page.state.value) == ("0.4", "")
    assert page.do("tab Overview").do("value", "1").do("formula", "1/n^2").state.value == ""
    assert page.do("value", "pi^2/6").do("start", "1").state.value == "pi^2/6"  # from 0 it was refused


def test_a_lesson_leaves_the_visitors_formula_behind_its_button():
    page = Page().do("source formula").do("formula", "1/n!").do("value", "e").do("tab Lessons").do("lesson 1")
    page.do("formula", "(-1)^n/(n+1)").do("close lesson")
    assert page.do("source formula").state.as_dict("formula", "value") == {"formula": "1/n!", "value": "e"}


def test_a_banner_and_a_refused_entry_end_with_the_next_change():
    page = with_data(terms(9)).upload("empty.txt", b"").do("terms", "5000")
    assert "empty.txt is empty. Nothing has changed." in page.text("main") and "The limits here" in page.text()
    assert not re.search("empty.txt|The limits here", page.do("source formula").text())


def test_the_plots_of_another_source_do_not_stay_beside_a_refusal():
    page = Page().do("source formula").do("formula", "sine(n)").do("source catalog").do("source formula")
    assert not page.data("error_points")["x"] and "last series that could" not in page.text()


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("1/n^2", "Start the series at n = 1."),
        ("1/(n-1000)^2", "has a pole at n = 1000"),
        ("1/(n-50)", "pole at n = 50"),
    ],
)
def test_a_pole_is_named_in_the_main_area(formula, words):
    page = Page().do("source formula").do("formula", formula)
    text = re.sub("<details.*?</details>", "", page.html.partition("<main>")[2])
    assert words in text and "start=" not in text


@pytest.mark.parametrize("tab", ["Overview", "Sweep"])
def test_a_method_that_does_not_apply_says_why_beside_its_name(tab):
    page = with_data(terms(9)).do("add", "Condensation").do(f"tab {tab}")
    in_sight = re.sub("<[^>]*>", "", page.html.partition("<main>")[2].partition('class="below"')[0])
    assert "Condensed Levin u: Condensation needs terms far out" in in_sight
    assert "Condensed Levin u×Condensation needs terms far out" in page.text("aside")


def slider(page, name):
    tag = re.search(f'<input type="range" name="{name} slider"[^>]*>', page.html)[0]
    return [float(re.search(f' {part}="([^"]*)"', tag)[1]) for part in ("min", "value", "max")]


def test_a_slider_follows_what_is_typed_and_keeps_the_imaginary_part():
    page = Page({"terms": 6})
    for text, number in (("3/2", 1.5), ("pi", math.pi), ("10", 10), ("1/2+2i", 0.5)):
        low, position, high = slider(page.do("parameter z", text), "parameter z")
        assert low < position == pytest.approx(number) and position < high
    assert page.do("parameter z slider", "1.25").value("parameter z") == "1.25+2j"


def test_from_and_to_take_formulas():
    state = {"source": "formula", "formula": "cos(n*t)/2^n", "terms": 5, "methods": ["Epsilon()"], "sweep_points": 2}
    page = Page(state_with(**state, tab="Function", line_to="pi/4"))
    assert page.data("line_values")["xs"][0][-1] == pytest.approx(math.pi / 4)
    assert "From and To must be real numbers" in page.do("line_to", "i").text("main")
    assert page.do("tab Sweep").do("sweep_to", "pi/4").curve("Epsilon", "sweep_digits")[-1][0] == pytest.approx(
        math.pi / 4
    )


def test_ready_made_methods_keep_their_names_and_copies_differ(capsys):
    page = Page(state_with(["Epsilon()"], terms=8, sweep_points=2)).do("add", "Matos L2").do("add", "Epsilon")
    labels = {"Epsilon (1)", "Matos L2", "Epsilon (3)"}
    assert {row[0] for row in page.ranking()} == labels
    exec(page.save("Script (Python)"), {})  # noqa: S102
    assert {line.partition(":")[0] for line in capsys.readouterr().out.splitlines()[2:]} == labels
    worst_cases = page.do("tab Sweep").html.partition("At worst")[2].partition("</table>")[0]
    assert all(label in worst_cases and f'<option value="{label}"' in page.html for label in labels)


def test_junk_between_two_lists_carries_nothing_over():
    page = with_data(terms(12)).do("kind", "partial_sums").do("value", "0").paste("oops")
    assert "There is no number in the text." in page.text("main")
    assert page.paste("1, 1/4, 1/9, 1/16").state.as_dict("kind", "value") == {"kind": "", "value": ""}


def test_two_odd_functions_are_no_edit_of_each_other():
    page = with_data("0, 1, 0, -1/6, 0, 1/120, 0, -1/5040, 0").do("kind", "coefficients").do("value", "sin(z)")
    assert page.paste("0, 1, 0, -1/3, 0, 1/5, 0, -1/7, 0").state.value == ""


def test_a_known_value_outlasts_a_slip_in_its_formula_and_no_other_refusal():
    page = Page().do("source formula").do("value", "pi/4")
    assert page.do("formula", "(-1)^n/(2n+1").do("formula", "(-1)^n/(2n+1)").state.value == "pi/4"
    assert page.do("formula", "1/n^2").do("value", "pi^2/6").do("formula", "1/2^n").state.value == ""


def test_a_list_and_a_formula_each_keep_their_terms():
    page = Page().do("source formula").do("terms", "12").do("source data").paste(terms(15)).do("terms", "8")
    assert page.do("source formula").state.terms == 12
    assert page.do("terms", "60").do("source data").state.terms == 8


def test_a_link_without_its_data_survives_a_wrong_file():
    content = terms(600, "{:.25f}").encode()
    link = from_link(Page().do("source data").upload("s.txt", content).do("value", "ln(2)").do("terms", "6").link)
    assert Page(link).upload("other.txt", b"1 2 6").upload("s.txt", content).state.value == "ln(2)"
    assert "not the data that the link was made with" in Page(link).upload("s.txt", b"1 2 6").text("main")


def test_an_entry_with_no_value_says_why():
    page = with_data("0, 1, -1/2, 1/3, -1/4, 1/5, -1/6, 1/7, -1/8")
    assert "n = 0, k = 6: no value" in page.text() and "has no value. The remainder estimate is zero" in page.text()


def test_the_map_falls_back_on_a_method_that_has_an_approximant():
    page = Page({"tab": "Function"}).do("family", "boys")
    assert "Homeier pJ K gives no rational approximant" in page.text("main")
    assert page.figures["plane"].title.text.startswith("Homeier pJ u")


def test_what_was_entered_before_the_start_keeps_its_refusals():
    page = Page().do_late("terms", "5000").do_late("family", "zeta").do_late("parameter z", "0.2").do_late("dark", True)
    assert "The limits here are" in page.text() and "was not applied" in page.text()
    assert page.do("dark", False).text() == Page().do("family", "zeta").text()
