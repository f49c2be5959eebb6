"""The plotted paths as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

from explorer.work.answers import Answer

HEADER = (
    *("method", "terms_used", "n", "k", "value_real", "value_imaginary", "error_estimate", "stability"),
    *("relative_error", "label", "sum_real", "sum_imaginary", "sum_bound"),
)


def to_csv(paths: Iterable[tuple[str, str, Sequence[Sequence[object]]]], answer: Answer | None) -> str:
    """Each path comes with its method's label and text. Every row ends with the automatic answer, if there is one.

    The only user's text in it is inside a label or a repr, which start with a letter and so are no formulas.
    """
    content = io.StringIO()
    content.write("\ufeff")  # without this byte-order mark, Excel reads the file in the local code page
    # Quoted, so that a spreadsheet that splits at semicolons finds no new cell inside a method.
    writer = csv.writer(content, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(HEADER)
    total = (*answer.parts, answer.bound) if answer and answer.status != "unreliable" else ("", "", "")
    for label, method, path in paths:
        writer.writerows((method, *numbers, label, *total) for numbers in path)
    return content.getvalue()
