import browsing
import pytest


@pytest.fixture(scope="module")
def server():
    with browsing.serving() as process:
        yield process


@pytest.fixture(scope="module")
def browser():
    with browsing.chromium() as launched:
        yield launched


@pytest.fixture
def visit(server, browser):
    """Opens tabs on a state. None may log an error or make an outside request."""
    visitors = []

    def open_tab(url=None, size=(), **state):
        visitors.append(
            browsing.Visitor(browser, url or (browsing.link(server.url, **state) if state else server.url), *size)
        )
        return visitors[-1]

    yield open_tab
    for visitor in visitors:
        visitor.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
