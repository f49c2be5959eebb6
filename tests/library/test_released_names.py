"""A program written against a release keeps working. data/released-names.json records what it may use."""

import ast
import dataclasses
import importlib
import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

import pytest
from reference import ROOT, load

import levin

RELEASED = load("released-names.json")


@pytest.mark.parametrize("path", RELEASED["paths"])
def test_import_paths(path):
    module, home = importlib.import_module(path), levin.catalog if path == "levin.catalog" else levin
    for name in RELEASED["paths"][path].split():
        assert getattr(module, name) is getattr(home, name)


@pytest.mark.parametrize("name", RELEASED["members"])
def test_members(name):
    kind = getattr(levin, name)
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    holder = levin.tabulate("1/2^n", levin.Levin(), terms=3) if kind is levin.Table else kind
    assert set(RELEASED["members"][name].split()) <= {*dir(holder), *fields}


@pytest.mark.parametrize("name", RELEASED["arguments"])
def test_arguments(name):
    """Those that could be given by position keep their places, and a new one has a default."""
    present = [
        ("*" if p.kind is p.KEYWORD_ONLY else "") + p.name + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(attrgetter(name)(levin)).parameters.values()
        if p.name != "self"
    ]
    released = RELEASED["arguments"][name]
    positional = [argument for argument in released if not argument.startswith("*")]
    assert present[: len(positional)] == positional and set(released) <= set(present)
    assert all("=" in argument for argument in set(present) - set(released))


def test_a_users_subclass():
    from levin.arithmetic import Array
    from levin.methods.base import JTransformation, orders
    from levin.methods.settings import Beta
    from levin.rows import Rows

    @dataclass(frozen=True)
    class Cubic(JTransformation):
        """The first sentence appears in the explorer."""

        title = ""  # keeps it out of the other tests' menu
        beta: Beta = 1

        def _delta(self, rows: Rows) -> Iterator[Array]:
            x = rows.n + rows.constant(self.beta)
            return (1 / (x[:count] + k) ** 3 for k, count in orders(rows))

    ours, stated = (
        levin.tabulate(levin.catalog.eta(), method, terms=10, precision="float64")[1, 7]
        for method in (Cubic("t", beta=2), levin.HomeierJ("t", delta="1/(n+k+2)^3"))
    )
    assert ours.value == pytest.approx(stated.value, rel=1e-14) and ours.zeros() == pytest.approx(stated.zeros())


def test_the_explorer_uses_only_exported_names():
    """import-linter sees to its imports, and this to what it takes from them."""
    exported = {"levin": levin.__all__, "levin.catalog": levin.catalog.__all__}
    for path in (ROOT / "explorer").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module in exported:
                assert all(alias.name in exported[node.module] for alias in node.names), path
            elif isinstance(node, ast.Attribute) and (owner := ast.unparse(node.value)) in exported:
                assert node.attr in exported[owner], path
