"""Stored states, and what a visit leaves behind."""

import base64
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from driving import Page
from hypothesis import given
from hypothesis import strategies as st
from reference import DATA

import explorer
import levin
from explorer import storage
from explorer.export.numbers import to_csv
from explorer.state import State
from levin import InputError

STORED = DATA / "stored"


def restored(values):
    state = State()
    state.restore(values)
    return state.as_dict()


@pytest.mark.parametrize("version", range(1, storage.VERSION + 1))
def test_each_version_opens_whole(version):
    workspace = (STORED / f"workspace-{version}.json").read_bytes()
    stored = json.loads(workspace)
    expected = stored["state"] | {"data": base64.b64decode(stored["state"]["data"])}
    link = (STORED / f"link-{version}.txt").read_text().strip().partition("state=")[2]
    assert stored["version"] == version and link.startswith(f"v{version}.")
    for values in (storage.from_workspace(workspace), storage.from_link(link)):
        page = Page(values)
        assert expected.items() <= page.state.as_dict().items()
        assert page.figures and not page.explorer.visit.problem


def test_the_sample_of_the_last_version_has_every_field():
    assert list(json.loads((STORED / f"workspace-{storage.VERSION}.json").read_bytes())["state"]) == State.fields()


@given(st.text(max_size=40), st.binary(max_size=200))
def test_any_text_and_data_survive(text, data):
    values = restored({"source": "data", "data": data, "value": text, "parameters": {"z": text}})
    assert storage.from_link(storage.to_link(values)[0].partition("=")[2]) == values
    assert storage.from_workspace(storage.to_workspace(values).encode()) == values


@given(st.integers(0, 400), st.text("AZaz09-_.é", max_size=3))
def test_a_damaged_link_is_refused_or_unharmed(position, junk):
    values = State().as_dict()
    link = storage.to_link(values)[0].partition("=")[2]
    try:
        assert storage.from_link(link[:position] + junk + link[position + 1 :]) == values
    except InputError as error:
        assert "damaged" in str(error) or "later version" in str(error)


@pytest.mark.parametrize(
    "values",
    [
        {"terms": 10**9},
        {"name": "x"},
        {"methods": [["os.system('x')", 0]]},
        {"methods": [["Epsilon()", 99]]},
        {"methods": [1]},
        {"family": "__class__"},
        {"parameters": {"z": 1}},
        {"source": "python"},
        {"radius": float("nan")},
        {"formula": None},
        {"aside": {"catalog": {}}},
        {"aside": {"data": {"kind": "other"}}},
        {"aside": {"data": {"dark": True}}},
        {"aside": {"formula": {"suited": {"terms": 0}}}},
        {"suited": {"methods": [["os.system('x')", 0]]}},
        {"suited": {"source": "python"}},
    ],
)
def test_a_bad_state_changes_nothing(values):
    state = State()
    with pytest.raises(InputError):
        state.restore({"terms": 9, **values})
    assert state.as_dict() == State().as_dict()


def test_a_later_version_is_named():
    with pytest.raises(InputError, match="later version"):
        storage.from_link(f"v{storage.VERSION + 1}.abc")


def test_no_cell_of_the_csv_is_a_formula():
    content = to_csv([("Levin ω", repr(levin.Levin("+a(n)")), [(1, 0, 0, "-1.0", "0.0", "0.5", "1.0", "")])], None)
    assert content.splitlines()[1].startswith("\"Levin('+a(n)'")


def test_the_explorer_opens_on_a_series_made_in_python():
    series = levin.Series.from_function(lambda n: 1 / n**2, start=1)
    with ThreadPoolExecutor(1) as thread:  # where no event loop runs, as in a script
        app = thread.submit(explorer.explore, series, ["Levin('u')"], terms=12, precision=30).result()
    assert app.visit.answer.text.startswith("1.644934066848226")
