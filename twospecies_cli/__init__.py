"""Exact integrability test for two-species exclusion processes."""

from typing import TYPE_CHECKING

from .api import Rates, classify, load
from .errors import InputError, TspError
from .reading.rate_sets import RateSet
from .theory.results import Classification

__version__ = "0.2.0"
__all__ = [
    "Classification",
    "InputError",
    "RateSet",
    "Rates",
    "TspError",
    "__version__",
    "classify",
    "evolve",
    "gap",
    "generator",
    "load",
    "spectrum",
    "steady",
]

if TYPE_CHECKING:
    from .ring_api import evolve, gap, generator, spectrum, steady
else:  # the same, put off until first use so that `tsp classify` starts sooner

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import ring_api

        return getattr(ring_api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
