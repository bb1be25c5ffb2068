"""Rates in the labelling that a derivation works in, and the notation it uses."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement

from ...errors import TspError
from ...exact.kinds import Value
from ...exact.symbolic.forms import sympy_value
from ...exact.values import comparable, free_symbols
from ..cases import broken_condition, case_of
from ..criterion import run_criterion
from ..model import Model
from ..polynomial_rates import PolynomialRates
from ..rates import STATES, SWAP_SPECIES, WITH_VACUUM, RateTuple, State, degeneracy, relabel
from ..results import Labelling, decisive
from ..scattering import Scattering, Sigma
from ..symbol_names import as_printed
from ..ybe_symbolic import polynomial_model


class NoSuchObject(TspError):
    """The object does not exist for these rates; the message says why."""

    def __init__(self, why: str, vacuum: str | None = None) -> None:
        super().__init__(f"{why}; there is one with --vacuum {vacuum}" if vacuum else why)
        self.why = why
        self.vacuum = vacuum
        """A vacuum with which it does exist."""


class RenamedModel:
    """The user's rates with the states `names` renamed to 0, A and B."""

    def __init__(self, given: Model[Value], names: str = STATES) -> None:
        self.given = given
        self.model = given.relabelled(names)
        self.ends = self.model.ends
        self.names = names
        self.rates = RateTuple(*map(sympy_value, self.model.bulk))
        self.scalars = relabel(comparable(given.bulk)[0], names)
        self.case = case_of(self.scalars)
        self.taken = {as_printed(symbol.name) for symbol in free_symbols(given.rates)}
        """The names of the user's symbols."""

    @classmethod
    def for_vacuum(cls, given: Model[Value], vacuum: State | None = None) -> RenamedModel:
        """With this vacuum; by default the first for which the most of the YBE holds."""
        vacuum = vacuum or decisive(run_criterion(comparable(given.bulk)[0])).vacuum
        return cls(given, WITH_VACUUM[vacuum])

    def swapped(self) -> RenamedModel:
        """With A and B exchanged as well."""
        names = "".join(self.names[STATES.index(s)] for s in SWAP_SPECIES)
        return RenamedModel(self.given, names)

    @cached_property
    def labellings(self) -> tuple[Labelling, ...]:
        """The criterion for the renamed rates."""
        return run_criterion(self.scalars)

    @property
    def degeneracy(self) -> str | None:
        """Why the model is degenerate, in the user's names, if it is."""
        return degeneracy(comparable(self.given.bulk)[0])

    def symbol(self, name: str, **assumptions: bool) -> Expr:
        """A symbol of the derivation's own. It gets an underscore if the user has the name."""
        while as_printed(name) in self.taken:
            name += "_"
        return sp.Symbol(name, **assumptions)

    def symbols(self, names: str) -> list[Expr]:
        """Several of them."""
        return list(map(self.symbol, names.split()))

    def scattering(
        self, variables: Sequence[Expr]
    ) -> tuple[PolynomialRates, Scattering[PolyElement]]:
        """The model as polynomials in these momenta. Raises NoSuchObject without an S-matrix."""
        if broken := broken_condition(self.scalars, self.case):
            why = broken[1] if self.case == "excluded" else f"the dispersions differ ({broken[1]})"
            others = [
                self.names[STATES.index(other.vacuum)]
                for other in self.labellings
                if other.ybe != "not-applicable"
            ]
            raise NoSuchObject(
                f"there is no S-matrix with {self.names[0]} as the vacuum: {why}",
                others[0] if others else None,
            )
        ring = PolynomialRates(self.rates, variables, matched=True)
        return ring, polynomial_model(ring.rates, self.case)


def as_matrix(ring: PolynomialRates, sigma: Sigma[PolyElement]) -> sp.Matrix:
    """Σ on the basis AA, AB, BA, BB, factored."""

    def mixed(*tops: PolyElement) -> list[Expr]:
        return [ring.expression(top, sigma.mixed_den) for top in tops]

    return sp.diag(
        ring.expression(sigma.aa, sigma.aa_den),
        sp.Matrix([mixed(sigma.ab_ab, sigma.ab_ba), mixed(sigma.ba_ab, sigma.ba_ba)]),
        ring.expression(sigma.bb, sigma.bb_den),
    )
