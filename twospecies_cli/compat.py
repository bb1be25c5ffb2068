"""What differs between the versions of Python that are supported."""

import sys

if sys.version_info >= (3, 11):
    from typing import NamedTuple, Self
else:  # here a named tuple cannot be generic
    from typing_extensions import NamedTuple, Self

__all__ = ["NamedTuple", "Self"]
