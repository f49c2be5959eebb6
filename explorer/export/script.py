"""A Python script that repeats the comparison. A user's text enters it only as string literals."""

import base64

import levin
from explorer.work.requests import Setup, Source

_PLAIN_BYTES = 1_000_000


def to_script(setup: Setup, methods: list[str], target: int) -> str:
    imports, series = _series(setup.source)
    listed = "".join(f"    levin.parse_method({text!r}),\n" for text in methods)
    return (
        '"""Repeats a comparison from Levin Explorer."""\n\n'
        f"{imports}import levin\n\n{series}\n"
        f"methods = [\n{listed}]\n"
        f"terms, precision = {setup.terms}, {setup.precision!r}\n\n"
        f"ranking = levin.compare(series, methods, terms=terms, precision=precision, target={target})\n"
        "print(ranking)\n"
        "paths = [levin.tabulate(series, method, terms=terms, precision=precision).path() for method in methods]\n"
    )


def _series(source: Source) -> tuple[str, str]:
    imports = ""
    if source.source == "python":
        raise levin.InputError("This series was made in Python, so its script is your own code with levin.compare.")
    if source.source == "catalog":
        family = levin.catalog.FAMILIES[source.family]
        given = dict(source.parameters)
        arguments = ", ".join(f"{p.name}={given.get(p.name, p.default)!r}" for p in family.parameters)
        code = f"series = levin.catalog.{family.name}({arguments})\n"
    elif source.source == "formula":
        start, kummer = source.first_index, ""
        if source.kummer.strip() and source.kummer_value.strip():
            kummer = (
                f", kummer=levin.Series.from_formula({source.kummer!r}, start={start}, value={source.kummer_value!r})"
            )
        code = f"series = levin.Series.from_formula({source.formula!r}, start={start}{kummer})\n"
    else:
        data = repr(source.data)
        if b"\0" in source.data or len(source.data) > _PLAIN_BYTES:
            imports, data = "import base64\n\n", f"base64.b64decode({base64.b64encode(source.data).decode()!r})"
        digits = repr(source.declared_digits).replace("inf", "float('inf')")
        code = f"data = {data}\n"
        options = f"column={source.column or None!r}, kind={source.read_as!r}, digits={digits}"
        code += f"series = levin.read_data(data, {options})\n"
    if source.kind == "coefficients":
        code += f"series = series.at({source.z!r})\n"
    if source.value.strip():
        code += f"series = series.with_value({source.value!r})\n"
    return imports, code
