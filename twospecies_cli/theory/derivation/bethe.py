"""The Bethe equations, built from Σ. `show bethe` prints these objects; `--bethe` solves them."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

import sympy as sp
from sympy import Expr

from .renamed_model import NoSuchObject, RenamedModel, as_matrix

OWN = "own"
Form: TypeAlias = Literal["nested", "single-defect", "case-ii", "tracer", "no-overtaking"]


class Factor(NamedTuple):
    """A function of u and v, raised to a power.

    `arguments` says what u and v are: OWN, the root whose equation this is, or the letter of a
    set of roots, for a product over all of that set but the own root.
    """

    function: Expr
    arguments: tuple[str, ...] = (OWN,)
    power: Expr = sp.S.One
    name: str | None = None
    """What to call the function where it is defined apart from the equation."""


class Roots(NamedTuple):
    """A set of roots, with one equation for each."""

    letter: str
    size: Expr
    left: tuple[Factor, ...]
    right: tuple[Factor, ...] = ()
    energy: Expr = sp.S.Zero
    """What a root u adds to the energy."""


class Equations(NamedTuple):
    """Equations for the roots, and the energy that does not depend on them."""

    sets: tuple[Roots, ...]
    rest_energy: Expr


class Variables(NamedTuple):
    """The symbols in the equations."""

    u: Expr
    v: Expr
    L: Expr
    N_A: Expr
    N_B: Expr


class Bethe(NamedTuple):
    """The Bethe ansatz of one model."""

    renamed: RenamedModel
    form: Form
    variables: Variables
    alpha: Expr
    beta: Expr
    mixed: Equations
    """For sectors with both species."""
    alone: dict[str, Equations]
    """For sectors with only A, and with only B."""


def derive_bethe(renamed: RenamedModel) -> Bethe:
    """Raises NoSuchObject unless at least one block of the YBE holds."""
    if renamed.degeneracy:
        raise NoSuchObject(f"the model is degenerate ({renamed.degeneracy})")
    symbols = Variables(*renamed.symbols("u v L N_A N_B"))
    u, v, L, N_A, N_B = symbols
    try:
        ring, model = renamed.scattering([u, v])
    except NoSuchObject as problem:
        why = f"Bethe equations are built from the S-matrix, and {problem.why}"
        raise NoSuchObject(why, problem.vacuum) from None
    blocks, g = renamed.labellings[0].blocks, renamed.scalars
    if not blocks:
        raise NoSuchObject("the Yang-Baxter equation fails in both blocks")
    if blocks == ("ABB",) or (renamed.case == "I" and g.g_BA and not g.g_AB):
        return derive_bethe(renamed.swapped())

    forth, back = model.sigma(*ring.generators), model.sigma(*ring.generators[::-1])
    sigma = as_matrix(ring, forth)
    alpha, beta = ring.expression(model.alpha), ring.expression(model.beta)
    g_A0, g_0A, g_B0, g_0B, _, _ = renamed.rates
    rest = N_A * (g_A0 + g_0A), N_B * (g_B0 + g_0B)
    a = Roots(
        "x",
        N_A,
        (Factor(alpha / u, power=L), Factor(sigma[0, 0], (OWN, "x"), name="S_AA")),
        energy=-g_0A * u / alpha - g_A0 * alpha / u,
    )
    b = Roots(
        "w",
        N_B,
        (Factor(beta / u, power=L), Factor(sigma[3, 3], (OWN, "w"), name="S_BB")),
        energy=-g_0B * u / beta - g_B0 * beta / u,
    )
    x = a._replace(size=N_A + N_B)
    momentum = (Factor(alpha / u, ("x",), L), Factor(beta / alpha, (), L * N_B))

    form: Form
    if renamed.case == "II":
        form = "case-ii"
        sets = (
            a._replace(left=(*a.left, Factor(sigma[1, 2], (OWN, "w"), name="S_AB"))),
            b._replace(left=(*b.left, Factor(sigma[2, 1], (OWN, "x"), name="S_BA"))),
        )
    elif g.g_AB:
        form = "nested" if len(blocks) == 2 else "single-defect"
        t = ring.expression(forth.ba_ab * forth.aa_den, forth.mixed_den, forth.aa)
        w = Roots("w", sp.S.One, (Factor(beta / alpha, (), L), Factor(t, (OWN, "x"), name="t")))
        if form == "nested":
            # K = (S_AA / S_BB) t(u, v) / t(v, u), and S_AA(u, v) cancels from it.
            top = forth.bb_den * forth.ba_ab * back.mixed_den * back.aa
            k = ring.expression(top, forth.bb, forth.mixed_den, back.ba_ab, back.aa_den)
            w = w._replace(size=N_B, right=(Factor(k, (OWN, "w"), name="K"),))
        sets = (x._replace(right=(Factor(t, ("w", OWN), name="t"),)), w)
    elif g.g_A0 == g.g_B0 and g.g_0A == g.g_0B:
        # Going round the ring shifts the word of species by one, and N shifts restore it.
        form = "tracer"
        sets = (
            x._replace(right=(Factor(u, ("Y",)),)),
            Roots("Y", sp.S.One, (Factor(u, power=N_A + N_B),)),
        )
    else:
        # Σ is diagonal, with entries -f(u)/f(v) for the f of one of the two species; see
        # docs/method.md for the amplitudes that solve this.
        form = "no-overtaking"
        f_A, f_B = (sigma[i, i].as_independent(u, as_Add=False)[1] for i in (0, 3))
        f_A, f_B = (f / k if f.is_polynomial(u) else f for f, k in ((f_A, alpha), (f_B, beta)))
        drive = (a.left[0], Factor(f_A, power=N_A), Factor(f_B, power=N_B))
        sets = (x._replace(left=drive, right=(Factor(u, ("Y",)),)), Roots("Y", sp.S.One, momentum))
    alone = {"A": Equations((a,), rest[0]), "B": Equations((b,), rest[1])}
    return Bethe(renamed, form, symbols, alpha, beta, Equations(sets, sp.Add(*rest)), alone)
