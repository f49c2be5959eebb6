"""The files in assets/, whether the explorer is installed or run from a checkout."""

from functools import cache
from pathlib import Path

_INSTALLED = Path(__file__).parent / "assets"
ASSETS = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parent.parent / "assets"


@cache
def text(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def screen_script() -> str:
    """The module that runs the page. It has to be one text, as a notebook serves no files."""
    return "\n".join(text(f"{name}.js") for name in ("morph", "outbox", "history", "kept", "comforts", "screen"))
