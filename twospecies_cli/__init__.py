"""Exact integrability test for two-species exclusion processes."""

from .api import Rates, classify, load
from .errors import InputError, TspError
from .reading.rate_sets import RateSet
from .ring_api import evolve, gap, generator, spectrum, steady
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
