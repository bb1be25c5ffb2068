"""The Bethe equations on a ring of L sites, built from the matrix Σ.

`show bethe` prints these objects, and `spectrum --bethe` solves them. Each particle has a root
x = exp(-ip). Carrying it once round the ring, past all the others, must leave the state as it is.
With S_AA and S_BB from the S-matrix, and t = S^BA_BA / S_AA, the nested Bethe ansatz has one root x
for each of the N = N_A + N_B particles, and one root w for each B:

    (α/x_k)^L ∏_(j≠k) S_AA(x_k, x_j) = ∏_ν t(w_ν, x_k),
    (β/α)^L ∏_j t(w_ν, x_j) = ∏_(μ≠ν) K(w_ν, w_μ),    K(u, v) = (S_AA/S_BB)(u, v) t(u, v)/t(v, u).

The eigenvalue of H is

    E = N_A (g_A0 + g_0A) + N_B (g_B0 + g_0B) - Σ_k (g_0A x_k/α + g_A0 α/x_k).

That form needs case I and g_AB > 0. The other forms are described where they are built.
"""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

import sympy as sp
from sympy import Expr

from .renamed_model import NoSuchObject, RenamedModel, as_matrix

OWN = "own"
Form: TypeAlias = Literal["nested", "single-defect", "case-ii", "tracer", "no-overtaking"]


class Factor(NamedTuple):
    """One factor in an equation: a function of u and v, raised to a power.

    `arguments` says what stands for u and for v. OWN is the root whose equation this is. The letter
    of a set of roots makes the factor a product over that set, without the own root. For example,
    ∏_(j≠k) S_AA(x_k, x_j) has the arguments (OWN, "x").
    """

    function: Expr
    arguments: tuple[str, ...] = (OWN,)
    power: Expr = sp.S.One
    name: str | None = None
    """What to call the function where it is defined apart from the equation."""


class Roots(NamedTuple):
    """A set of `size` roots. Each obeys the equation ∏ left = ∏ right; an empty product is 1."""

    letter: str
    size: Expr
    left: tuple[Factor, ...]
    right: tuple[Factor, ...] = ()
    energy: Expr = sp.S.Zero
    """What a root u adds to the energy."""


class Equations(NamedTuple):
    """The equations of all sets of roots, and the part of the energy that has no root in it."""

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
    """The equations for sectors with both species."""
    alone: dict[str, Equations]
    """The equations for sectors with only A, and with only B."""


def derive_bethe(renamed: RenamedModel) -> Bethe:
    """Return the Bethe equations, or raise NoSuchObject if neither block of the YBE holds.

    A and B may be exchanged in the result, so its `renamed` is the one to read it with.
    """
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
    # The equations are written with B as the defect, and with A as the one that overtakes.
    if blocks == ("ABB",) or (renamed.case == "I" and g.g_BA and not g.g_AB):
        return derive_bethe(renamed.swapped())

    forth, back = model.sigma(*ring.generators), model.sigma(*ring.generators[::-1])
    sigma = as_matrix(ring, forth)
    alpha, beta = ring.expression(model.alpha), ring.expression(model.beta)
    g_A0, g_0A, g_B0, g_0B, _, _ = renamed.rates
    rest = N_A * (g_A0 + g_0A), N_B * (g_B0 + g_0B)
    # These are the roots of each species alone. The equations for both species extend them.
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

    form: Form
    if renamed.case == "II":
        # S is diagonal, so each species keeps its own roots, and passing the other gives a factor.
        form = "case-ii"
        sets = (
            a._replace(left=(*a.left, Factor(sigma[1, 2], (OWN, "w"), name="S_AB"))),
            b._replace(left=(*b.left, Factor(sigma[2, 1], (OWN, "x"), name="S_BA"))),
        )
    elif g.g_AB:
        # If only the AAB block holds, the nested equations hold for one B, and then need no K.
        form = "nested" if len(blocks) == 2 else "single-defect"
        t = ring.expression(forth.ba_ab * forth.aa_den, forth.mixed_den, forth.aa)
        w = Roots("w", sp.S.One, (Factor(beta / alpha, (), L), Factor(t, (OWN, "x"), name="t")))
        if form == "nested":
            # S_AA(u, v) cancels from K, against the one in t(u, v).
            top = forth.bb_den * forth.ba_ab * back.mixed_den * back.aa
            k = ring.expression(top, forth.bb, forth.mixed_den, back.ba_ab, back.aa_den)
            w = w._replace(size=N_B, right=(Factor(k, (OWN, "w"), name="K"),))
        sets = (x._replace(right=(Factor(t, ("w", OWN), name="t"),)), w)
    elif g.g_A0 == g.g_B0 and g.g_0A == g.g_0B:
        # Going round the ring shifts the word of species by one. That shift has an eigenvalue Y,
        # and N shifts restore the word, so Y^N = 1.
        form = "tracer"
        sets = (
            x._replace(right=(Factor(u, ("Y",)),)),
            Roots("Y", sp.S.One, (Factor(u, power=N_A + N_B),)),
        )
    else:
        # Σ is diagonal, and each entry is -f(u)/f(v) with the f of one of the two species.
        # docs/method.md gives the amplitudes that solve this, and the equations that follow.
        form = "no-overtaking"
        f_A, f_B = (sigma[i, i].as_independent(u, as_Add=False)[1] for i in (0, 3))
        # A constant factor in f goes into Y. This one makes f a function of u/α or of u/β.
        f_A, f_B = (f / k if f.is_polynomial(u) else f for f, k in ((f_A, alpha), (f_B, beta)))
        one_lap = (a.left[0], Factor(f_A, power=N_A), Factor(f_B, power=N_B))
        total_momentum = (Factor(alpha / u, ("x",), L), Factor(beta / alpha, (), L * N_B))
        sets = (
            x._replace(left=one_lap, right=(Factor(u, ("Y",)),)),
            Roots("Y", sp.S.One, total_momentum),
        )
    alone = {"A": Equations((a,), rest[0]), "B": Equations((b,), rest[1])}
    return Bethe(renamed, form, symbols, alpha, beta, Equations(sets, sp.Add(*rest)), alone)
