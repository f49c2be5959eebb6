"""The released import path of `Rows`, which a method's hooks receive. It lives in `levin.schemes.rows`."""

from levin.schemes.rows import Rows

__all__ = ["Rows"]
