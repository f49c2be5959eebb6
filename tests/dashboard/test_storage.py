"""Stored states, and what a visit leaves behind."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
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


def test_version_1_opens_whole():
    workspace = (STORED / "workspace-1.json").read_bytes()
    expected = json.loads(workspace)["state"] | {"data": b"n;c\n0;1\n1;-0,5\n2;1/3\n3;-1/4\n"}
    from_link = storage.from_link((STORED / "link-1.txt").read_text().strip().partition("state=")[2])
    for values in (storage.from_workspace(workspace), from_link):
        assert expected.items() <= restored(values).items()


def test_version_2_opens_whole():
    workspace = (STORED / "workspace-2.json").read_bytes()
    expected = json.loads(workspace)["state"] | {"data": b""}
    from_link = storage.from_link((STORED / "link-2.txt").read_text().strip().partition("state=")[2])
    for values in (storage.from_workspace(workspace), from_link):
        assert expected.items() <= restored(values).items()
    assert (expected["problem"], expected["points"], expected["letters"]) == ("integral", "n*pi/a", {"a": "3"})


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
    ],
)
def test_a_bad_state_changes_nothing(values):
    state = State()
    with pytest.raises(InputError):
        state.restore({"terms": 9, **values})
    assert state.as_dict() == State().as_dict()


def test_a_later_version_is_named():
    with pytest.raises(InputError, match="later version"):
        storage.from_link("v3.abc")


def test_no_cell_of_the_csv_is_a_formula():
    content = to_csv([(repr(levin.Levin("+a(n)")), [(1, 0, 0, ["-1.0", "0.0", "0.5", "1.0"])])])
    assert content.splitlines()[1].startswith("\"Levin('+a(n)'")


def test_the_explorer_opens_on_a_series_made_in_python():
    series = levin.Series.from_function(lambda n: 1 / n**2, start=1)
    with ThreadPoolExecutor(1) as thread:  # where no event loop runs, as in a script
        app = thread.submit(explorer.explore, series, ["Levin('u')"], terms=12, precision=30).result()
    assert app.visit.answer.text.startswith("1.644934066848226")
