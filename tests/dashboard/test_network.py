"""A bad network and a restarted server, in a browser."""

import random
import time
from contextlib import ExitStack

from browsing import Visitor, free_port, serving
from playwright.sync_api import expect
from relay import Relay

LOST = "Connection lost. Reconnecting…"
CUT_SECONDS, NOTICE_SECONDS, RECOVERY_SECONDS = 20, 10, 20
# Too random to be packed into a link.
LONG_FILE = "\n".join(f"{random.Random(n).random():.15f}" for n in range(2000)).encode()


def shows_terms(visitor, terms):
    visitor.until(lambda: len(visitor.curve("Partial sums")) == terms)


def test_the_page_outlives_a_cut_network_and_a_restarted_server(browser):
    """One outage serves three visitors: one is hung up on, one hears nothing more, and one's server restarts."""
    with ExitStack() as stack:
        relays = [stack.enter_context(Relay(silent=silent)) for silent in (False, True)]
        port, spare_port = free_port(), free_port()
        origins = [f"--allow-origin=127.0.0.1:{relay.port}" for relay in relays]
        stack.enter_context(serving(*origins, "--workers", 1, port=port))
        for relay in relays:
            relay.target = port
        with serving("--workers", 1, port=spare_port) as spare:
            urls = [*(f"http://127.0.0.1:{relay.port}/" for relay in relays), spare.url]
            hung_up, silenced, restarted = visitors = [Visitor(browser, url) for url in urls]
            for visitor in visitors:
                stack.callback(visitor.context.close)
                visitor.type("Terms", 17)
            hung_up.choose("Series", "Riemann ζ(s)")
            hung_up.sees("1.6449340668")
            restarted.press("Data")
            restarted.upload(LONG_FILE, "long.txt")
            restarted.sees("long.txt: 2,000 terms")
            for visitor in visitors:
                shows_terms(visitor, 17)
            for relay in relays:
                relay.cut()
            cut_at = time.monotonic()
            silenced.type("Terms", 12)  # this leaves the browser, and never arrives

        for visitor in visitors:
            expect(visitor.page.get_by_text(LOST)).to_be_visible(timeout=1000 * NOTICE_SECONDS)
        hung_up.type("s", 4)
        silenced.choose("Add a method", "Wynn ρ")
        silenced.field("z").fill("0.")  # still being typed when the network returns
        hung_up.page.wait_for_timeout(1000 * max(0, cut_at + CUT_SECONDS - time.monotonic()))
        for relay in relays:
            relay.mend()
        stack.enter_context(serving("--workers", 1, port=spare_port))

        for visitor in visitors:
            expect(visitor.page.get_by_text(LOST)).to_be_hidden(timeout=1000 * RECOVERY_SECONDS)
        hung_up.sees("1.0823232337")  # π⁴/90
        shows_terms(hung_up, 17)
        shows_terms(silenced, 12)
        silenced.until(lambda: silenced.curve("Wynn ρ"))
        silenced.page.keyboard.type("5\n")
        silenced.sees("0.4054651081")  # ln 1.5
        expect(silenced.page.get_by_role("button", name="Edit Wynn ρ")).to_have_count(1)
        restarted.sees("long.txt: 2,000 terms")
        restarted.type("Terms", 9)
        shows_terms(restarted, 9)
        for visitor in visitors:
            expect(visitor.page.locator(".bk-Figure").locator("visible=true")).to_have_count(3)
            assert visitor.page.evaluate("Bokeh.documents.length") == 1


def test_a_script_that_fails_to_load_is_fetched_again(browser, server):
    visitor = Visitor(browser, "data:,")
    visitor.page.route("**/panel.min.js", lambda route: route.abort(), times=1)
    visitor.page.goto(server.url)
    visitor.sees(LOST)
    visitor.sees("Converged")
    visitor.context.close()


def test_what_is_typed_as_the_page_appears_is_applied(visit, server):
    visitor = visit("data:,")
    visitor.page.add_init_script("""new MutationObserver((_, observer) => {
        const field = document.querySelector("input[type=number]")
        if (!field) return
        observer.disconnect()
        field.value = "13"
        field.dispatchEvent(new Event("change", {bubbles: true}))
    }).observe(document, {childList: true, subtree: true})""")
    visitor.page.goto(server.url)
    visitor.sees("Converged")
    shows_terms(visitor, 13)
