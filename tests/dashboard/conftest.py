import browsing
import pytest


@pytest.fixture(scope="session")
def server():
    with browsing.serving() as process:
        yield process


@pytest.fixture(scope="session")
def browser():
    with browsing.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def shared_tab(server, browser):
    visitor = browsing.Visitor(browser, server.url)
    visitor.sees("Converged")
    return visitor


@pytest.fixture
def visit(shared_tab, browser):
    """Shows a state in the shared tab, or an address in a new one. None may log an error or make an outside request."""
    opened = []

    def show(url=None, size=(), **state):
        if url is None:
            return shared_tab.restore(**state)
        opened.append(browsing.Visitor(browser, url, *size))
        return opened[-1]

    yield show
    faults = [fault for visitor in (shared_tab, *opened) for fault in visitor.faults]
    shared_tab.faults.clear()
    for visitor in opened:
        visitor.context.close()
    assert faults == []
