import io
import json
import zipfile
from decimal import Decimal
from fractions import Fraction

import mpmath as mp
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DATA, close, load

import levin as lv
from levin import Series, read_data

pytestmark = pytest.mark.usefixtures("exact")


@pytest.mark.parametrize("case", load("inputs/expected.json"), ids=lambda case: case["file"])
def test_sample_files(case):
    path = DATA / "inputs" / case["file"]
    if "refusal" in case:
        with pytest.raises(lv.InputError) as refusal:
            lv.read(path)
        assert all(word in str(refusal.value).lower() for word in case["refusal"])
    else:
        pairs = zip(lv.read(path).terms(), case["terms"], strict=True)
        assert all(close(term, expected, case.get("tolerance", 1e-45)) for term, expected in pairs)


TABLE = [("n", "Term"), ("1", "0.5"), ("2", "-0.3125"), ("3", "1.75e-3"), ("4", "12.25")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    ("separator", "mark"), [(",", "."), (";", ","), (";", "."), ("\t", ","), ("  ", "."), ("|", ".")]
)
@pytest.mark.parametrize(
    ("title", "end", "case"), [("", "\n", str), ("Größen, März 2020", "\r\n", str.upper), ("# x", "\r", str.lower)]
)
def test_the_same_table_saved_in_other_ways(encoding, separator, mark, title, end, case):
    lines = [title, "", *(case(separator.join(row)).replace(".", mark) for row in TABLE), separator, ""]
    series = read_data(end.join(lines).encode(encoding))
    assert series.start == 1 and all(
        close(*pair, 1e-49) for pair in zip(series.terms(), [row[1] for row in TABLE[1:]], strict=True)
    )


def split(x):
    mantissa, exponent = f"{x:.24e}".split("e")
    return mantissa, int(exponent)


DIALECTS = {
    "column": lambda xs: "\n".join(f"{x:.24e}" for x in xs),
    "row": lambda xs: ", ".join(f"{x:.24E}" for x in xs),
    "fortran": lambda xs: "\n".join("{:4d}  {}D{:+03d}".format(i, *split(x)) for i, x in enumerate(xs)),
    "fortran, three-digit exponents": lambda xs: "\n".join("  {}{:+04d}".format(*split(x)) for x in xs),
    "mathematica": lambda xs: "{" + ", \n ".join("{}`25.*^{}".format(*split(x)) for x in xs) + "}",
    "maple": lambda xs: "[" + ", ".join("{}*10^({})".format(*split(x)) for x in xs) + "]",
    "pari": lambda xs: "%1 = [" + ", ".join("{} E{}".format(*split(x)) for x in xs) + "]",
    "matlab": lambda xs: "a = [" + "; ".join(f"{x:.24e}" for x in xs) + "];",
    "json": lambda xs: '{"terms": [' + ", ".join(f"{x:.24e}" for x in xs) + "]}",
    "json texts": lambda xs: json.dumps([f"{x:.24e}" for x in xs]),
    "german": lambda xs: "n;Wert\n" + "\n".join(f"{i};{x:.24e}".replace(".", ",") for i, x in enumerate(xs)),
    "paper": lambda xs: "\n".join("{} × 10^{}".format(*split(x)).replace("-", "−") for x in xs),
}
decimals = st.builds(
    lambda sign, m, e: Decimal(f"{sign}{m}e{e}"),
    st.sampled_from("+-"),
    st.integers(10**24, 10**25 - 1),
    st.integers(-500, 500),
)


@pytest.mark.parametrize("dialect", DIALECTS)
@given(st.lists(decimals, min_size=3, max_size=12))
def test_random_series_read_back(dialect, values):
    terms = read_data(DIALECTS[dialect](values)).terms()
    assert all(close(term, str(value), 1e-49) for term, value in zip(terms, values, strict=True))


@pytest.mark.parametrize("spelling", ["({}{:+}j)", "{} + {}*I", "{}{:+}i", "({},{})"])
@given(st.lists(st.tuples(decimals, decimals), min_size=3, max_size=6))
def test_random_complex_series_read_back(spelling, pairs):
    terms = read_data("\n".join(spelling.format(*pair).replace("+ -", "- ") for pair in pairs)).terms()
    for term, (real, imaginary) in zip(terms, pairs, strict=True):
        assert close(term.real, str(real), 1e-49) and close(term.imag, str(imaginary), 1e-49)


@given(st.lists(st.fractions().filter(lambda x: x.denominator > 1), min_size=3, max_size=9))
def test_fractions_are_exact(values):
    series = read_data(", ".join(map(str, values)))
    assert series.digits is None and all(close(t, str(x), 1e-49) for t, x in zip(series.terms(), values, strict=True))


def test_long_numbers_keep_every_digit():
    with mp.workdps(9100):
        decimal, integer = "0." + "1234567891" * 100, "7" * 9000
        terms = read_data(f"{decimal}\n{integer}\n1e-99999\n").terms(precision=9050)
        assert close(terms[0], decimal, mp.mpf("1e-9000")) and terms[1] == 7 * (10**9000 - 1) // 9
        assert close(terms[2], mp.mpf("1e-99999"), 1e-100)


@settings(max_examples=500)
@given(st.binary(max_size=60) | st.text(max_size=60) | st.text('0123456789.,;-+eE/ \n\t"[]{}()ij#n`*^', max_size=40))
def test_random_content_gives_a_series_or_an_input_error(content):
    try:
        series = read_data(content)
        terms = series.terms()
    except lv.InputError as error:
        assert str(error)
    else:
        assert len(terms) == series.length > 0 and repr(series)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("n,a\n0,0.5\n1,(0.25)\n2,0.125\n", "Line 3.*negative"),
        ("n,a\n0,\n1,\n2,\n", "no column of values"),
        ("[NaN, 0.5, 0.25]", "'NaN' is not a finite"),
        ("[null, 0.5, 0.25]", "'null' is not a"),
    ],
)
def test_what_would_be_misread_is_refused(text, words):
    with pytest.raises(lv.InputError, match=words):
        read_data(text)


def test_a_markdown_fence_is_no_data():
    assert (
        read_data("```csv\nn,a\n0,0.5\n1,0.25\n```\n").terms()
        == read_data("```json\n[0.5, 0.25]\n```").terms()
        == [0.5, 0.25]
    )


def test_an_index_column_gives_the_powers():
    series = read_data("order,c\n4,1\n6,3\n8,5\n")
    assert (series.start, series.step, series.at(2).terms()) == (4, 2, [16, 192, 1280])


def test_columns_can_be_chosen():
    text = "n,first,second\n0,1.5,2.5\n1,3.5,4.5\n2,0.5,0.25\n"
    with pytest.raises(lv.AmbiguousColumns) as refusal:
        read_data(text)
    assert {"first", "second"} <= set(refusal.value.columns)
    assert read_data(text, column="second", kind="partial_sums").terms() == [2.5, 2, -4.25]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("n,a\n0,1.5\n1,\n2,3.5\n", "line 3"),
        ("0.5\n0.25\nNaN\n0.1\n", "line 3"),
        ("n,a\n0,1.5\n1,2.5\n2,1.5\n4,3.5\n", "line 5"),
    ],
)
def test_refusals_name_the_line(text, words):
    with pytest.raises(lv.InputError, match=f"(?i){words}"):
        read_data(text)


@pytest.mark.parametrize(
    ("values", "digits"),
    [
        ([1, Fraction(1, 3), "2/7"], None),
        ([f"{1 / n:.7e}" for n in range(3, 12)], 8),
        ([f"{1 / n:.18e}" for n in range(3, 12)], 16),
        ([1 / n for n in range(3, 12)], 16),
        (np.float32(1) / np.arange(3, 12, dtype=np.float32), 7),
    ],
)
def test_inferred_accuracy(values, digits):
    assert Series.from_terms(values).digits == digits


def test_the_floor_follows_the_accuracy_of_the_data():
    texts = ["0.25", *(mp.nstr(1 / mp.sqrt(n), 30) for n in (5, 6, 7, 8))]
    floors = [
        lv.tabulate(Series.from_terms(texts, digits=digits), lv.PartialSums(), terms=5)[4, 0].roundoff
        for digits in (None, 8)
    ]
    assert 1e-31 < floors[0] < 1e-29 and 1e-9 < floors[1] < 1e-7


def test_workbooks_and_arrays():
    book, saved, array = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in [("Results",), (), ("n", "term"), (1, 0.5), (2, "1/3"), (3, -2)]:
        book.active.append(row)
    book.save(saved)
    np.save(array, np.array([0.5, 1j, -2]))
    assert close(read_data(saved.getvalue()).terms()[1], "1/3", 1e-49)
    assert read_data(array.getvalue()).terms() == [0.5, 1j, -2]


@pytest.mark.slow
def test_limits():
    pickled, bomb = io.BytesIO(), io.BytesIO()
    np.save(pickled, np.array([{}], dtype=object))
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 21_000_000)
    for content, words in (
        (b"1\n" * 10_000_001, "20 MB"),
        (b"1\n" * 100_001, "100,000"),
        (pickled.getvalue(), "."),
        (bomb.getvalue(), "20 MB"),
    ):
        with pytest.raises(lv.InputError, match=words):
            read_data(content)
    assert read_data("".join(f"{n},{1 / (n + 1):.15e}\n" for n in range(100_000))).length == 100_000


@pytest.mark.parametrize("index", ["about 0", "0 (first)"])
def test_a_word_beside_the_first_index_does_not_drop_its_row(index):
    with pytest.raises(lv.InputError, match="Line 2"):
        lv.read_data(f"n,term\n{index},1\n1,-1\n2,2\n3,-6\n")


LABELS = [
    "",
    "terms: ",
    "A000108: ",
    "A000108 ",
    "Run 2: ",
    "terms ",
    "a(n): ",
    "a_n = ",
    "terms:",
    "c1 = ",
    "My list\n",
]
FORMS = ["{}", "{:,}", "{:.2f}", "{:,.2f}", "{:.3e}"]


@settings(max_examples=400)
@given(
    st.lists(st.integers(-(10**4), 10**7), min_size=3, max_size=7),
    st.sampled_from(LABELS),
    st.sampled_from(FORMS),
    st.sampled_from([", ", "; ", " ", "\t", ",\n"]),
    st.sampled_from(["{}", "[{}]", "{{{}}}", "{} ..."]),
)
def test_a_row_with_a_label_is_read_whole_or_refused(numbers, label, form, separator, around):
    texts = [form.format(number) for number in numbers]
    try:
        series = read_data(label + around.format(separator.join(texts)))
    except lv.InputError:
        return
    assert series.terms(precision="float64") == [float(text.replace(",", "")) for text in texts]


def test_a_label_keeps_the_first_number_and_a_comma_inside_a_number_is_refused():
    assert read_data("A000108: 1, 1, 2, 5").terms() == read_data("terms: 1; 1; 2; 5").terms() == [1, 1, 2, 5]
    assert read_data("terms: 3\n5\n6\n7").terms() == [5, 6, 7]
    with pytest.raises(lv.InputError, match="may be a setting or the first term"):
        read_data("terms: 1\n2\n3\n4")
    for text in ("284, 780, 2,172, 5,916", "1, 0,5, 0,25", "[1, 780,\n2,172, 5,916]"):
        with pytest.raises(lv.InputError, match="may be one number or several"):
            read_data(text)
