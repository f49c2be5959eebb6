"""Formulas, models and sentences come out as a book would print them."""

import html
import json
import re

import pytest

import levin as lv
from explorer import files
from explorer.lessons import lessons
from explorer.typesetting import mathml, prose
from levin.formula.functions import FUNCTIONS

# The functions that a book spells as the formula box does.
SPELLED_OUT = "sin cos tan cot sec csc sinh cosh tanh coth sech csch sinc erf erfc erfi li exp arg frac mod min max"
SPELLED_OUT += " gcd lcm"
SPELLED_OUT += " log2 log10"  # with the base lowered


def printed(markup):
    """The text without its layout. A command that the converter does not know would be left in it."""
    text = html.unescape(re.sub(r"<[^>]*>|\s", "", markup))
    assert "\\" not in text and "$" not in text
    return "".join(text.split())


@pytest.mark.parametrize(
    "formula, expected",
    [
        ("hyp1f1(1,2,n)", "1F1(1;2;n)"),
        ("hyp2f1(1,2,3,n)", "2F1(1,2;3;n)"),
        ("e1(n)", "E1(n)"),
        ("polylog(2,n)", "Li2(n)"),
        ("jacobi(n,1,2,3)", "Pn(1,2)(3)"),
        ("expm1(n)^2", "(exp(n)−1)2"),
        ("2*expj(n)", "2ein"),
    ],
)
def test_a_function_gets_its_usual_symbol(formula, expected):
    assert printed(mathml(lv.Series.from_formula(formula).latex)) == f"∑n=0∞{expected}"


def test_no_function_is_shown_by_its_raw_name():
    for name in filter(str.isidentifier, set(FUNCTIONS) - {"neg", *SPELLED_OUT.split()}):
        for count in FUNCTIONS[name].arities:
            text = printed(mathml(lv.Series.from_formula(f"{name}({','.join('n' * count)})").latex))
            assert not text.removeprefix("∑n=0∞").startswith(f"{name}("), name


@pytest.mark.parametrize("title", lv.method_menu())
def test_every_method_has_a_group_a_model_and_a_failure(title):
    suits, model, fails, _ = lv.method_menu()[title].profile
    assert suits != lv.Method.profile.suits and "=" in printed(mathml(model)) and printed(prose(fails)).endswith(".")


def test_the_lessons_and_the_papers_tables_are_typeset():
    tables = json.loads(files.text("paper-tables.json"))["tables"]
    texts = [text for lesson in lessons().values() for text in (lesson.text, *(step.text for step in lesson.steps))]
    texts += [part["about"] for table in tables for part in (table, *table["columns"])]
    for text in texts:
        assert printed(prose(text)) and not re.search("[Γρ²√Σ^_]", re.sub(r"\$.*?\$", "", text)), text


def test_prose_keeps_markup_as_text():
    assert prose("<b>$x$</b> costs $5").startswith("&lt;b&gt;<math") and prose("costs $5") == "costs $5"
