"""The parameters of a family at given rates."""

from __future__ import annotations

from fractions import Fraction

from ..exact.kinds import Value
from ..exact.rational import square_root
from ..exact.values import exact_text
from .families import FAMILIES, FamilyId
from .rates import NAMES, RateTuple


def family_parameters(family: FamilyId, g: RateTuple[Value], ratio: Value | None) -> dict[str, str]:
    """g and h (or the nonzero rates), α/β and Δ, as exact text, where the family has them."""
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


def anisotropy(g: Value, h: Value) -> str:
    """Δ = cosh η = (g + h) / (2 sqrt(g h)) of the families (a), (b) and (c).

    >>> anisotropy(Fraction(3), Fraction(1)), anisotropy(Fraction(4), Fraction(1))
    ('2*sqrt(3)/3', '5/4')
    """
    if not (isinstance(g, Fraction) and isinstance(h, Fraction)):
        from ..exact.symbolic.forms import ratio_of_means

        return exact_text(ratio_of_means(g, h))
    if root := square_root(g * h):
        return exact_text((g + h) / (2 * root))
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
