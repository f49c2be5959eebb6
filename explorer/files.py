"""The files in assets/, whether the explorer is installed or run from a checkout."""

from pathlib import Path

_INSTALLED = Path(__file__).parent / "assets"
ASSETS = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parent.parent / "assets"


def text(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
