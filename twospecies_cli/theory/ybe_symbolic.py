"""The Yang-Baxter equation (YBE) for irrational and symbolic rates.

To refute it, one residual at integer momenta is enclosed in an interval that leaves out zero. To
prove it, the rates are replaced by stand-ins (see polynomial_rates.py), and the two sides are
expanded as polynomials in the momenta and the stand-ins.
"""

from __future__ import annotations

from functools import cache

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement

from ..errors import UndecidableError
from ..exact.symbolic.exact_real import ExactReal
from ..exact.symbolic.factoring import without_common_factor
from ..exact.symbolic.forms import is_rational_function, masks_for, plain_value
from ..exact.symbolic.intervals import proved_nonzero
from ..exact.symbolic.zeros import PRECISIONS
from .cases import Case, broken_condition, case_of, gauge
from .polynomial_rates import Pattern, matched_stand_ins, pattern_of
from .rates import SWAP_SPECIES, RateTuple, relabel
from .scattering import Scattering
from .ybe import FIRST_POINTS, Block, Failure, residuals, sides

_QUICK_OPERATIONS = 12  # rates with at most this many give a residual that is quick to expand
_UNRELATED_INTEGERS = (101, 1009, 211, 5003, 307, 7001)


def polynomial_model(g: RateTuple[PolyElement], case: Case) -> Scattering[PolyElement]:
    """Return the scattering for rates in a polynomial ring, with α and β in lowest terms."""
    alpha, beta = without_common_factor(gauge(g, case))
    return Scattering(g, case, alpha, beta)


@cache
def _expands_to_zero(pattern: Pattern, case: Case) -> bool:
    """Return whether expansion proves the AAB block for all rates with this pattern."""
    x1, x2, x3, *values = sp.ring("x1:4,t:6", sp.ZZ)[0].gens
    model = polynomial_model(matched_stand_ins(pattern, values), case)
    s, p, q, r, t = without_common_factor(model.sigma(x1, x2).weights())
    u = s, p, q, r, t  # the weights at (x1, x2); v has them at (x1, x3), and w at (x2, x3)
    v = [weight.compose(x2, x3) for weight in u]
    w = [weight.compose(x1, x2) for weight in v]
    left, right = sides(u, v, w)
    return left == right


def is_block_proved(rates: RateTuple[ExactReal], block: Block) -> bool:
    """Return whether expansion proves this block. False is no proof that it fails."""
    g = rates if block == "AAB" else relabel(rates, SWAP_SPECIES)
    case = case_of(g)
    return not broken_condition(g, case) and _expands_to_zero(pattern_of(g), case)


def find_failure(model: Scattering[ExactReal]) -> Failure | None:
    """Return a witness against the AAB block, or None once the block is proved to hold.

    With free symbols, the witness is a residual that is nonzero at their general values.
    """
    pattern = pattern_of(model.rates)
    trial_rates = matched_stand_ins(pattern, _UNRELATED_INTEGERS)
    trial = Scattering(trial_rates, model.case, *gauge(trial_rates, model.case))
    for point in FIRST_POINTS:
        # Unrelated integer rates with the same pattern show cheaply which entries can be nonzero.
        entries = [i for i, value in enumerate(residuals(trial, point)[0]) if value]
        if not entries:
            continue
        numerators, denominator = residuals(model, list(map(ExactReal, point)))
        for bits in PRECISIONS:
            for entry in entries:
                residual = (numerators[entry] / denominator).expr
                if proved_nonzero(residual, bits):
                    return Failure(entry, point, plain_value(_shortened(residual, model.rates)))
    if _expands_to_zero(pattern, model.case):
        return None
    raise UndecidableError("cannot decide whether the Yang-Baxter equation holds for these rates")


def _shortened(residual: Expr, g: RateTuple[ExactReal]) -> Expr:
    """Return the residual multiplied out, if the rates are simple enough for that to be quick."""
    rates = sp.Tuple(*(rate.expr for rate in g))
    has_high_power = any(p.exp.is_Integer and p.exp > 2 for p in rates.atoms(sp.Pow))
    if sp.count_ops(rates) > _QUICK_OPERATIONS or has_high_power:
        return residual
    if len(rates.free_symbols) == 1 and is_rational_function(residual):
        field = sp.field(list(rates.free_symbols), sp.ZZ)[0]  # much quicker at multiplying out
        return sp.factor(field.from_expr(residual).as_expr())
    powers = rates.atoms(sp.Pow, sp.exp)
    # A function such as log or cosh, or a division by a sum, multiplies out to very many terms.
    has_other_function = bool(masks_for(rates).keys() - powers)
    divides_by_sum = any(p.base.is_Add and p.exp.is_negative for p in rates.atoms(sp.Pow))
    if len(powers) <= 2 and not (rates.free_symbols or has_other_function or divides_by_sum):
        top, bottom = residual.as_numer_denom()
        return sp.factor_terms(sp.expand(top)) / sp.factor_terms(sp.expand(bottom))
    return residual
