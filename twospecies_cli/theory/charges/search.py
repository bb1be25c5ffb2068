"""What `tsp charge` finds: a charge of range 3, or the proof that there is none of any range."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...exact.elimination import Domain, Integers
from ...exact.kinds import Scalar, Value
from ...exact.rational import all_rational, coprime_integers
from .density import find_density
from .operators import Place
from .proof import SCALE, run_conditions


class Certificate(NamedTuple):
    """A weighted sum of entries that is zero on (l + r) W_2, and its value on M c_3."""

    weights: dict[Place, Value]
    value: Value


class Charges(NamedTuple):
    """With free symbols, all of this is for their general values."""

    injective: bool
    rigid: bool
    certificate: Certificate | None
    density: dict[Place, Value] | None

    @property
    def are_excluded(self) -> bool:
        """Whether all three conditions hold, so that there is no charge of range 3 or more."""
        return self.injective and self.rigid and self.certificate is not None


def _search(
    rates: Sequence[Scalar],
    domain: Domain[Scalar],
    as_value: Callable[[Scalar], Value],
    unit: Value,
) -> Charges:
    """The user's rates are `unit` times these. M c_3 is cubic in them."""
    injective, rigid, form, value = run_conditions(rates, domain)
    certificate = None
    if form is not None and value is not None:
        weights = {place: as_value(weight) for place, weight in form.items()}
        certificate = Certificate(weights, as_value(value) * (unit**3 / SCALE))
    found = Charges(injective, rigid, certificate, None)
    density = None if found.are_excluded else find_density(rates, domain)
    if density is None:
        return found
    return found._replace(density={place: as_value(entry) for place, entry in density.items()})


def search_charges(rates: Sequence[Value]) -> Charges:
    """Run the three conditions, and look for a charge of range 3 unless they exclude it."""
    if all_rational(rates):
        whole, unit = coprime_integers(rates)
        return _search(whole, Integers(), Fraction, Fraction(unit))
    from ..polynomial_rates import PolynomialRates

    ring = PolynomialRates(rates)
    return _search(ring.rates, ring, ring.expression, ring.unit)
