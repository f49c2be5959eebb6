"""The paths as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

HEADER = ("method", "terms_used", "n", "k", "value_real", "value_imaginary", "error_estimate", "stability")


def to_csv(paths: Iterable[tuple[str, Sequence[tuple[int, int, int, list[str]]]]]) -> str:
    """The only user's text in it is inside a method's repr, which starts with a letter and so is no formula."""
    content = io.StringIO()
    content.write("\ufeff")  # without this byte-order mark, Excel reads the file in the local code page
    # Quoted, so that a spreadsheet that splits at semicolons finds no new cell inside a method.
    writer = csv.writer(content, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(HEADER)
    for method, path in paths:
        writer.writerows((method, *place, *numbers) for *place, numbers in path)
    return content.getvalue()
