"""Files as pandas, numpy and spreadsheets save them, and rows that must not be dropped."""

import datetime
import io
import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import levin as lv
from levin import read_data

TERMS = [(-1) ** n * (n + 1) / 2**n for n in range(11)]
REST = "".join(f"{term:.10f}\n" for term in TERMS[1:])
INDEXED_REST = "".join(f"{n},{term:.10f},fit\n" for n, term in enumerate(TERMS) if n)


def terms(content, **options):
    return read_data(content, **options).terms(precision="float64")


@pytest.mark.parametrize("orient", ["split", "records", "index", "columns", "values", "table"])
@pytest.mark.parametrize(
    "table",
    [pd.Series(TERMS), pd.DataFrame(TERMS), pd.DataFrame({"a": TERMS}), pd.DataFrame({"n": range(11), "a": TERMS})],
    ids=["series", "unnamed", "named", "indexed"],
)
def test_json_of_pandas(table, orient):
    assert terms(table.to_json(orient=orient)) == TERMS


def test_json_lines_and_keys_sorted_as_text():
    assert terms(pd.DataFrame({"a": TERMS}).to_json(orient="records", lines=True)) == TERMS
    assert terms(pd.Series(TERMS).rename(str).sort_index().to_json()) == TERMS


def test_npz():
    def saved(**arrays):
        np.savez_compressed(stream := io.BytesIO(), **arrays)
        return stream.getvalue()

    assert terms(saved(a=TERMS, beta=0.5)) == TERMS and read_data(saved(n=np.arange(3, 14), a=TERMS)).start == 3
    with pytest.raises(lv.AmbiguousColumns):
        read_data(saved(a=TERMS, b=TERMS[:5]))
    assert terms(saved(a=TERMS, b=TERMS[:5]), column="b") == TERMS[:5]
    with pytest.raises(lv.InputError, match="pickled"):
        read_data(saved(a=np.array([{}])))


@pytest.mark.parametrize(
    "first",
    ["about 1.0000000", "~1.0000000", "l.0000000", "1.00o0000", "2-Jan", "01/02/2026", "=1/2", "-", '""', "g = 0.5"],
)
@pytest.mark.parametrize("header", ["", "term\n"])
def test_a_spoiled_first_number_is_no_title(first, header):
    with pytest.raises(lv.InputError, match=f"Line {1 + bool(header)}"):
        read_data(f"{header}{first}\n{REST}")


@pytest.mark.parametrize("first", ["0,unknown,fit", "0,about 1.0,fit", "O,1.0000000,fit", "0;1.0000000;fit"])
def test_a_spoiled_first_row_is_no_title(first):
    with pytest.raises(lv.InputError, match="Line 2"):
        read_data(f"n,a,note\n{first}\n{INDEXED_REST}")


@pytest.mark.parametrize("title", ["Series 2", "Table 3.1", "Run 12 of the model", "Results for beta 0.123456"])
def test_a_title_may_hold_a_number(title):
    assert terms(f"{title}\n1.0\n{REST}") == TERMS


@pytest.mark.parametrize("above", ["N = 20\nn,a,note", "Results for x = 1.0\nn,a,note", "n,1/n,note"])
def test_a_setting_or_a_formula_may_stand_above_the_data(above):
    assert terms(f"{above}\n0,1.0,fit\n{INDEXED_REST}") == TERMS


def test_a_note_may_break_its_line():
    text = f'n,a,note\n0,1.0,"exact,\n# see\nabove"\n{INDEXED_REST}'
    assert terms(text) == TERMS
    with pytest.raises(lv.InputError, match="Line 15"):
        read_data(text + "11,oops,fit\n")


def with_openpyxl(*cells):
    book = openpyxl.Workbook()
    for cell in cells:
        book.active.append([cell])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def with_formula(formula, *result):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, TERMS)
        sheet.write_formula(len(TERMS), 0, formula, None, *result)
    return stream.getvalue()


def test_workbooks():
    assert terms(with_formula('=IF(A1>9,1,"")', "")) == TERMS and terms(with_formula("=A1/4", 0.25)) == [*TERMS, 0.25]
    for content in (with_formula("=A1/4"), with_openpyxl(1, 0.5, "=A2/2"), with_openpyxl(1, 0.5, '=IF(A1>0,A2/2,"")')):
        with pytest.raises(lv.InputError, match="formulas without results"):
            read_data(content)
    with pytest.raises(lv.InputError, match=r"Row 2.*date"):
        read_data(with_openpyxl("term", datetime.date(2026, 1, 2), "1/32", "1/64"))


@pytest.mark.parametrize(
    "text",
    [
        "Energy:\n1.5 2.5\n3.5\nSpecific heat:\n4.5 5.5\n",
        "Energy\nn,a\n0,1.5\n1,2.5\n\nSpecific heat\nn,a\n0,4.5\n1,5.5\n",
        "# Energy\n1.5\n2.5\n# Specific heat\n4.5\n5.5\n",
        "# Energy\n0 1.5\n1 2.5\n\n# Specific heat\n0 4.5\n1 5.5\n",
        "Energy = [1.5, 2.5, 3.5]\nSpecific heat = [4.5, 5.5]\n",
    ],
)
def test_one_of_several_blocks_is_chosen_by_its_title(text):
    with pytest.raises(lv.AmbiguousColumns, match="'Energy', 'Specific heat'") as refusal:
        read_data(text)
    assert terms(text, column=refusal.value.columns[1]) == terms(text, column="specific heat") == [4.5, 5.5]


def test_a_comment_inside_one_list():
    assert terms("# Terms\n1.5\n2.5\n# the rest is from the second run\n4.5\n5.5\n") == [1.5, 2.5, 4.5, 5.5]
    assert terms("# a\n# Terms\n0 1.5\n1 2.5\n# checked to here\n2 4.5\n") == [1.5, 2.5, 4.5]
    assert terms("# Terms\n1.5\n2.5\n# checked to here\n4.5\n5.5\n", column="all blocks, joined") == [
        1.5,
        2.5,
        4.5,
        5.5,
    ]


def test_the_first_column_is_x_only_when_asked():
    text = "L,energy\n8,1.25\n4,1.5\n32,1.0625\n"
    with pytest.raises(lv.InputError):
        read_data(text)
    series = read_data(text, towards=math.inf)
    assert series.x == (4, 8, 32) and series.terms() == [1.5, -0.25, -0.1875]
    assert read_data(pd.DataFrame({"h": [0.4, 0.1, 0.2], "f": [3, 1, 2]}).to_csv(), towards=0).x == (0.4, 0.2, 0.1)
