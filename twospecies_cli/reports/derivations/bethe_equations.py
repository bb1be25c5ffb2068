"""Bethe equations written out, with their products and sums."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from ...theory.derivation.bethe import OWN, Bethe, Equations, Factor, Roots
from ..formulas import as_latex, as_source, as_text
from ..pages import Element, Formula, Heading, Written
from ..records import Json

_FORMS = {
    "nested": "Nested Bethe ansatz: a root x for each particle, and a root w for each B.",
    "single-defect": "Only for sectors with one B: a root x for each particle, and one root w.",
    "case-ii": "S is diagonal: a root x for each A, and a root w for each B.",
    "tracer": "The particles keep their order. Y is the eigenvalue of a cyclic shift of their "
    "word of species; a word of period n allows only Y^n = 1.",
    "no-overtaking": "The particles keep their order. Y is the same for every root, and the "
    "last equation fixes the total momentum.",
}


class _Writer:
    """Turns one model's factors into text, LaTeX and sympy."""

    def __init__(self, bethe: Bethe) -> None:
        self.bethe = bethe
        self.symbol = bethe.renamed.symbol
        self.k, self.j = bethe.renamed.symbols("k j")

    def root(self, roots: Roots, index: Expr) -> Expr:
        letter = self.symbol(roots.letter)
        return letter if roots.size == 1 else sp.IndexedBase(letter)[index]

    def parts(
        self, factor: Factor, own: Roots, equations: Equations
    ) -> tuple[list[Expr], Expr, Roots | None]:
        """The factor's arguments, its value at them, and the set that it is a product over."""
        sets = {roots.letter: roots for roots in equations.sets}
        arguments = [
            self.root(own, self.k) if name == OWN else self.root(sets[name], self.j)
            for name in factor.arguments
        ]
        over = next((sets[n] for n in factor.arguments if n != OWN and sets[n].size != 1), None)
        value = factor.function.xreplace(dict(zip(self.bethe.variables, arguments, strict=False)))
        return arguments, value, over

    def written(self, factors: tuple[Factor, ...], own: Roots, equations: Equations) -> Written:
        texts, latexes = [], []
        for factor in factors:
            arguments, value, over = self.parts(factor, own, equations)
            if value == 1:
                continue
            if factor.name:
                text = f"{factor.name}({', '.join(map(as_text, arguments))})"
                latex = f"{_tex(factor.name)}({', '.join(map(as_latex, arguments))})"
            elif factor.power == 1:
                text, latex = as_text(value), as_latex(value)
            else:
                power = sp.Pow(value, factor.power, evaluate=False)
                text, latex = as_text(power), as_latex(power)
            if over:
                text = f"∏_{'{j≠k}' if over is own else 'j'} {text}"
                latex = (r"\prod_{j \neq k} " if over is own else r"\prod_j ") + latex
            texts.append(text)
            latexes.append(latex)
        return Written(" · ".join(texts) or "1", r" \, ".join(latexes) or "1")

    def expression(self, factors: tuple[Factor, ...], own: Roots, equations: Equations) -> Expr:
        result = sp.S.One
        for factor in factors:
            _, value, over = self.parts(factor, own, equations)
            value **= factor.power
            if over:
                ends: list[tuple[Expr | int, Expr]] = (
                    [(1, self.k - 1), (self.k + 1, own.size)] if over is own else [(1, over.size)]
                )
                value = sp.Mul(*(sp.Product(value, (self.j, *end)) for end in ends))
            result *= value
        return result

    def energy(self, equations: Equations) -> Expr:
        u = self.bethe.variables.u
        return equations.rest_energy - sp.Add(
            *(
                sp.Sum(
                    -roots.energy.xreplace({u: self.root(roots, self.k)}), (self.k, 1, roots.size)
                )
                for roots in equations.sets
                if roots.energy != 0
            )
        )

    def formulas(self, equations: Equations) -> list[Element]:
        elements: list[Element] = [
            Formula(
                self.written(roots.left, roots, equations),
                self.written(roots.right, roots, equations),
                "" if roots.size == 1 else _range_of(roots),
            )
            for roots in equations.sets
        ]
        energy = self.energy(equations)
        sums = sorted((s for s in energy.atoms(sp.Sum) if isinstance(s, sp.Sum)), key=str)
        rest = [] if equations.rest_energy == 0 else [as_text(equations.rest_energy)]
        text = " - ".join([*rest, *(f"∑_k ({as_text(s.function)})" for s in sums)])
        return [*elements, Formula(Written("E", "E"), Written(text, as_latex(energy)))]

    def record(self, equations: Equations) -> Json:
        return {
            "equations": [
                {
                    "roots": str(self.symbol(roots.letter)),
                    "count": as_source(sp.S(roots.size)),
                    "left": as_source(self.expression(roots.left, roots, equations)),
                    "right": as_source(self.expression(roots.right, roots, equations)),
                }
                for roots in equations.sets
            ],
            "energy": as_source(self.energy(equations)),
        }


def _tex(name: str) -> str:
    return as_latex(sp.Symbol(name))


def _functions(bethe: Bethe) -> dict[str, Expr]:
    return {
        factor.name: factor.function
        for equations in (bethe.mixed, *bethe.alone.values())
        for roots in equations.sets
        for factor in (*roots.left, *roots.right)
        if factor.name
    }


def _range_of(roots: Roots) -> Written:
    return Written(f"k = 1..{as_text(roots.size)}", rf"k = 1, \dots, {as_latex(roots.size)}")


def bethe_page(bethe: Bethe) -> list[Element]:
    """The equations, the functions in them, and the energy."""
    writer = _Writer(bethe)
    u, v = bethe.variables[:2]
    return [
        "On a ring of L sites, E is an eigenvalue of H for each solution whose roots are distinct "
        "within each set and off the poles.",
        Heading("Both species present"),
        _FORMS[bethe.form],
        *writer.formulas(bethe.mixed),
        Heading("Functions"),
        *(
            Formula(Written(f"{name}({u}, {v})", f"{_tex(name)}({as_latex(u)}, {as_latex(v)})"), f)
            for name, f in _functions(bethe).items()
        ),
        Heading("Only A present"),
        *writer.formulas(bethe.alone["A"]),
        Heading("Only B present"),
        *writer.formulas(bethe.alone["B"]),
    ]


def bethe_record(bethe: Bethe) -> Json:
    """The same with every function written out."""
    writer = _Writer(bethe)
    return {
        "form": bethe.form,
        "functions": {name: as_source(f) for name, f in _functions(bethe).items()},
        "mixed": writer.record(bethe.mixed),
        "alone": {species: writer.record(found) for species, found in bethe.alone.items()},
    }
