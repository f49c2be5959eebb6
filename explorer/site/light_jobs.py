"""Runs light jobs in the page's own Python, for as long as no other has started.

That Python cannot be ended, and a call into FLINT cannot be interrupted. So a job is light only if all such calls are
known to be short, and it is given up if they add up to too much.
"""

import inspect
import re
import sys
import time
from types import FrameType

from explorer.work.requests import Setup, Source
from explorer.work.runner import Call, is_small, outcome_of

# A special function can take long where a parameter is large, and a parameter may be a formula too.
_MODEST_NUMBER = re.compile(r"[-−]?\d{0,2}(\.\d{0,17})?")
_FEW_BYTES = 10_000  # a hundred terms of a hundred digits


class _GivenUp(BaseException):
    """Like an interrupt, it passes the code that forgives a term any error."""


def is_light(call: Call) -> bool:
    """Whether it takes few terms and digits of a built-in series or a short file. A formula may ask for anything."""
    setups = [x for x in call if isinstance(x, Setup)]
    return bool(setups) and is_small(call) and all(_is_modest(setup.source) for setup in setups)


def _is_modest(source: Source) -> bool:
    numbers = [source.z, source.value, *(text for _, text in source.parameters)]
    is_plain = source.source in ("catalog", "data") and len(source.data) <= _FEW_BYTES
    return is_plain and all(map(_MODEST_NUMBER.fullmatch, numbers))


def outcome_within(seconds: float, call: Call) -> bytes | None:
    """None if it would take longer."""
    deadline = time.monotonic() + seconds

    def look_at_the_clock(frame: FrameType, *_: object) -> None:
        # A generator that is being discarded would swallow the exception, and Python then stops tracing.
        if time.monotonic() > deadline and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            raise _GivenUp

    before = sys.gettrace()
    try:
        sys.settrace(look_at_the_clock)
        return outcome_of(*call)
    except _GivenUp:
        return None
    finally:
        sys.settrace(before)
