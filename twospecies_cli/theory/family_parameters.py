"""The values that the parameters of a family take at given rates, as the reports show them."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from ..exact.kinds import Value
from ..exact.rational import square_root
from ..exact.values import exact_text
from .families import FAMILIES, FamilyId
from .rates import NAMES, RateTuple


def family_parameters(family: FamilyId, g: RateTuple[Value], ratio: Value | None) -> dict[str, str]:
    """Return the parameters by name, as exact text.

    They are g and h if the family has these, and otherwise the nonzero rates; then `ratio`, which
    is α/β; and for the families (a), (b) and (c) the anisotropy Δ.
    """
    pattern = FAMILIES[family].patterns[0].split()
    if "g" in pattern:
        values = {letter: g[pattern.index(letter)] for letter in "gh"}
    else:
        values = {name: rate for name, rate in zip(NAMES, g, strict=True) if rate != 0}
    if ratio is not None:
        values["alpha/beta"] = ratio
    found = {name: exact_text(value) for name, value in values.items()}
    if "0" not in pattern and values["g"] != 0 and values["h"] != 0:
        found["Delta"] = anisotropy(values["g"], values["h"])
    return found


@lru_cache(maxsize=64, typed=True)  # a scan of ends has the same bulk in every rate set
def anisotropy(g: Value, h: Value) -> str:
    """Return Δ = cosh η = (g + h) / (2 sqrt(g h)) as exact text. Rationals need no sympy.

    >>> anisotropy(Fraction(3), Fraction(1)), anisotropy(Fraction(4), Fraction(1))
    ('2*sqrt(3)/3', '5/4')
    """
    if not (isinstance(g, Fraction) and isinstance(h, Fraction)):
        from ..exact.symbolic.forms import ratio_of_means

        return exact_text(ratio_of_means(g, h))
    if root := square_root(g * h):
        return exact_text((g + h) / (2 * root))
    # With g/h = top/bottom, Δ = factor · sqrt(top · bottom). Squares move out of the root.
    top, bottom = (g / h).as_integer_ratio()
    radicand = top * bottom
    factor = Fraction(top + bottom, 2 * radicand)
    for small in range(2, 100):  # a larger square stays under the root, which is still exact
        while radicand % small**2 == 0:
            radicand //= small**2
            factor *= small
    before = "" if factor.numerator == 1 else f"{factor.numerator}*"
    after = "" if factor.denominator == 1 else f"/{factor.denominator}"
    return f"{before}sqrt({radicand}){after}"
