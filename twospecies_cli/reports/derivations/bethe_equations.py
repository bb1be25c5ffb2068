"""The page for the Bethe equations, with their products and sums written out."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from ...theory.derivation.bethe import OWN, Bethe, Equations, Factor, Roots, derive_bethe
from ...theory.derivation.rapidities import Rapidities, derive_rapidities
from ...theory.derivation.renamed_model import RenamedModel
from ...theory.rates import STATES
from ..pages.elements import Element, Formula, Heading, Math, Prose, math
from ..pages.formulas import Expression, as_source
from ..records import Json
from .notation import Content, letter, letters, momenta, scales
from .smatrix import parametrisation

# For each form, what to say about it and the letters that go in.
_FORMS = {
    "nested": (
        "Nested Bethe ansatz: a root $@$ for each particle, and a root $@$ for each B.",
        "x w",
    ),
    "single-defect": (
        "Only for sectors with one B: a root $@$ for each particle, and one root $@$.",
        "x w",
    ),
    "case-ii": (
        "The S-matrix is diagonal, which gives Eq. (111) of the paper: a root $@$ for each A, and "
        "a root $@$ for each B.",
        "x w",
    ),
    "tracer": (
        "The particles keep their order; see Eqs. (116) and (117) of the paper. $@$ is the "
        "eigenvalue of a cyclic shift of their word of species. A word of period $@$ allows only "
        "$@^@ = 1$.",
        "Y n Y n",
    ),
    "no-overtaking": (
        "The particles keep their order. $@$ is the same for every root, and the last equation "
        "fixes the total momentum.",
        "Y",
    ),
}


def _joined(parts: list[Math], text_sign: str, latex_sign: str) -> Math:
    return Math(text_sign.join(x.text for x in parts), latex_sign.join(x.latex for x in parts))


class _Writer:
    """Turns one set of equations into formulas and into sympy."""

    def __init__(self, bethe: Bethe, equations: Equations) -> None:
        self.bethe, self.equations, self.renamed = bethe, equations, bethe.renamed
        self.k, self.j = self.renamed.symbols("k j")

    def root(self, roots: Roots, index: Expr) -> Expr:
        symbol = self.renamed.symbol(roots.letter)
        return symbol if roots.size == 1 else sp.IndexedBase(symbol)[index]

    def parts(self, factor: Factor, own: Roots) -> tuple[list[Expr], Expr, Roots | None]:
        """The factor's arguments, its value at them, and the set that it is a product over."""
        sets = {roots.letter: roots for roots in self.equations.sets}
        arguments = [
            self.root(own, self.k) if name == OWN else self.root(sets[name], self.j)
            for name in factor.arguments
        ]
        over = next((sets[n] for n in factor.arguments if n != OWN and sets[n].size != 1), None)
        value = factor.function.xreplace(dict(zip(self.bethe.variables, arguments, strict=False)))
        return arguments, value, over

    def product(self, factors: tuple[Factor, ...], own: Roots) -> Math:
        written = []
        j, k = Expression(self.j), Expression(self.k)
        # Plain factors go first, so that none seems to stand under a product sign.
        for factor in sorted(factors, key=lambda f: self.parts(f, own)[2] is not None):
            arguments, value, over = self.parts(factor, own)
            if value == 1:
                continue
            if factor.name:
                listed = _joined([Expression(x) for x in arguments], ", ", ", ")
                term = math("@(@)", letter(self.renamed, factor.name), listed)
            elif factor.power == 1:
                term = Expression(value)
            else:
                term = Expression(sp.Pow(value, factor.power, evaluate=False))
            if over and term.latex.startswith("-"):
                term = Math(f"({term.text})", rf"\left({term.latex}\right)")
            if over is own:
                sign = Math(f"∏_{{{j.text}≠{k.text}}}", rf"\prod_{{{j.latex} \neq {k.latex}}}")
                term = math("@ @", sign, term)
            elif over:
                term = math(r"\prod_{@} @", j, term)
            written.append(term)
        product = _joined(written, " · ", r" \, ") if written else math("1")
        return _Stacked(product.text, product.latex)

    def expression(self, factors: tuple[Factor, ...], own: Roots) -> Expr:
        result = sp.S.One
        for factor in factors:
            _, value, over = self.parts(factor, own)
            value **= factor.power
            if over is own:
                below, above = (self.j, 1, self.k - 1), (self.j, self.k + 1, own.size)
                value = sp.Product(value, below) * sp.Product(value, above)
            elif over:
                value = sp.Product(value, (self.j, 1, over.size))
            result *= value
        return result

    def root_energies(self) -> list[tuple[Expr, Roots]]:
        """What the root k of each set adds to the energy."""
        u = self.bethe.variables.u
        sets = (roots for roots in self.equations.sets if roots.energy != 0)
        return [(roots.energy.xreplace({u: self.root(roots, self.k)}), roots) for roots in sets]

    def energy(self) -> Math:
        rest = self.equations.rest_energy
        terms: list[Math] = [] if rest == 0 else [Expression(rest)]
        for energy, _ in self.root_energies():
            is_negative = energy.could_extract_minus_sign()
            term = Expression(-energy if is_negative else energy)
            latex = rf"\left({term.latex}\right)" if energy.is_Add else term.latex
            sign = "- " if is_negative else "+ " if terms else ""
            terms.append(
                math(sign + r"\sum_{@} @", Expression(self.k), Math(f"({term.text})", latex))
            )
        total = _joined(terms, " ", " ")
        return _Stacked(total.text, total.latex)

    def formulas(self) -> list[Element]:
        page: list[Element] = []
        for roots in self.equations.sets:
            indices = math(r"@ = 1, \dots, @", Expression(self.k), Expression(roots.size))
            left, right = self.product(roots.left, roots), self.product(roots.right, roots)
            page.append(Formula(left, right, index_range=None if roots.size == 1 else indices))
        return [*page, Formula(letter(self.renamed, "E"), self.energy())]

    def record(self) -> Json:
        sums = [sp.Sum(-energy, (self.k, 1, roots.size)) for energy, roots in self.root_energies()]
        return {
            "equations": [
                {
                    "roots": self.renamed.symbol(roots.letter).name,
                    "count": as_source(roots.size),
                    "left": as_source(self.expression(roots.left, roots)),
                    "right": as_source(self.expression(roots.right, roots)),
                }
                for roots in self.equations.sets
            ],
            "energy": as_source(self.equations.rest_energy - sp.Add(*sums)),
        }


class _Stacked(Math):
    """Products and sums of fractions, which in print take under half the width of their text."""

    @property
    def width(self) -> int:
        return 2 * len(self.text) // 5


def _functions(bethe: Bethe) -> dict[str, Expr]:
    return {
        factor.name: factor.function
        for equations in (bethe.mixed, *bethe.alone.values())
        for roots in equations.sets
        for factor in (*roots.left, *roots.right)
        if factor.name
    }


def _counting(renamed: RenamedModel) -> Prose:
    """What the two numbers of particles count, in the names of the user's file."""
    n_a, n_b = letters(renamed, "N_A N_B")
    if renamed.names == STATES:
        return Prose("The ring holds $@$ particles A and $@$ particles B.", n_a, n_b)
    a, b = ("empty sites" if old == "0" else f"particles {old}" for old in renamed.names[1:])
    return Prose("In the names of your file, $@$ counts the @ and $@$ the @.", n_a, a, n_b, b)


def _rapidity_page(bethe: Bethe, rapidities: Rapidities) -> list[Element]:
    return [
        Heading("The same in the paper's variables"),
        Prose(
            "Write each root $@$ in terms of a $@$ as below, and each $@$ in the same way in terms "
            "of a $@$. For family (a) this gives Eqs. (114) and (115), where the exponent that "
            "leads (115) is printed with the wrong sign.",
            *letters(bethe.renamed, "x lambda w mu"),
        ),
        *parametrisation(bethe.renamed, rapidities.form),
        *_Writer(bethe, rapidities.equations).formulas(),
    ]


def _rapidity_record(bethe: Bethe, rapidities: Rapidities) -> Json:
    form = rapidities.form
    return {
        "kind": form.kind,
        "x": as_source(form.momentum),
        "exp_eta": None if form.exp_eta is None else as_source(form.exp_eta),
        **_Writer(bethe, rapidities.equations).record(),
    }


def bethe_content(given: RenamedModel) -> Content:
    """The equations, the functions in them, and the energy."""
    bethe = derive_bethe(given)
    renamed, rapidities = bethe.renamed, derive_rapidities(bethe)
    gauge, record = scales(renamed, bethe.alpha, bethe.beta)
    u, v = letters(renamed, "u v")
    words, names = _FORMS[bethe.form]
    on_a_ring = Prose("These equations are for a ring with this bulk, and not for the open chain.")
    page: list[Element] = [
        *([on_a_ring] if renamed.ends else []),
        momenta(renamed, "x"),
        gauge,
        Prose(
            "On a ring of $@$ sites, $@$ is an eigenvalue of $@$ for each solution whose roots "
            "are distinct within each set and off the poles.",
            *letters(renamed, "L E H"),
        ),
        _counting(renamed),
        Heading("Both species present"),
        Prose(words, *letters(renamed, names)),
        *_Writer(bethe, bethe.mixed).formulas(),
        Heading("Functions"),
        *(
            Formula(math("@(@, @)", letter(renamed, name), u, v), Expression(function))
            for name, function in _functions(bethe).items()
        ),
        *(_rapidity_page(bethe, rapidities) if rapidities else ()),
    ]
    for species, equations in bethe.alone.items():
        page += [Heading("Only @ present", species), *_Writer(bethe, equations).formulas()]
    record |= {
        "geometry": "ring",
        "form": bethe.form,
        "functions": {name: as_source(function) for name, function in _functions(bethe).items()},
        "mixed": _Writer(bethe, bethe.mixed).record(),
        "alone": {species: _Writer(bethe, x).record() for species, x in bethe.alone.items()},
        "rapidities": _rapidity_record(bethe, rapidities) if rapidities else None,
    }
    return renamed, page, record
