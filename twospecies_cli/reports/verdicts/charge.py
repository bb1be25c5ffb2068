"""The report of `tsp charge`."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ...exact.kinds import Value
from ...exact.values import exact_text
from ...theory.charges.open_chain import Obstruction, OpenCharge
from ...theory.charges.operators import Place
from ...theory.charges.search import Certificate, Charges
from ...theory.ends import SIDES
from ...theory.results import Classification
from ..pages.elements import Advice, Element, Entries, Formula, Heading, Math, Prose, math
from ..pages.values import value_math
from ..records import Json
from . import wording
from .records import condition_record


class Finding(NamedTuple):
    """The search, and what is needed to say which rates it speaks of."""

    charges: Charges
    degeneracy: str | None
    symbols: tuple[str, ...] = ()
    special: Classification | None = None
    """With free symbols and no general charge: where the certificate fails, if that is known."""
    with_ends: OpenCharge[Value] | Obstruction | None = None
    """On an open chain whose bulk is integrable, what the ends make of the charge of range 4."""
    is_open: bool = False

    @property
    def exists(self) -> bool:
        """Whether a charge was found: of range 3 on a ring, and of range 4 on an open chain."""
        return (
            isinstance(self.with_ends, OpenCharge) if self.is_open else bool(self.charges.density)
        )

    @property
    def nonintegrable(self) -> bool | None:
        """As in `tsp classify`."""
        if self.degeneracy or isinstance(self.with_ends, Obstruction):
            return None
        if not self.charges.are_excluded:
            return False if self.charges.density else None
        if self.symbols:
            return self.special.nonintegrable if self.special else None
        return True


def _source(value: Value) -> str:
    if isinstance(value, Fraction):
        return exact_text(value)
    from ..pages.formulas import as_source

    return as_source(value)


def _entries_record(entries: dict[Place, Value], key: str) -> list[Json]:
    return [{"row": r, "column": c, key: _source(value)} for (r, c), value in entries.items()]


def charge_record(finding: Finding) -> Json:
    """The charge, or the proof that there is none."""
    injective, rigid, certificate, density = finding.charges
    special, with_ends, end_terms = finding.special, finding.with_ends, None
    if isinstance(with_ends, OpenCharge):
        density = with_ends.density
        end_terms = {side: _entries_record(getattr(with_ends, side), "value") for side in SIDES}
    elif finding.is_open:
        density = None
    return {
        "range": 4 if finding.is_open else 3,
        "end_terms": end_terms,
        "failing_ends": with_ends.sides if isinstance(with_ends, Obstruction) else None,
        "exists": finding.exists,
        "density": _entries_record(density, "value") if density else None,
        "nonintegrable": finding.nonintegrable,
        "proof": {
            "injective": injective,
            "rigid": rigid,
            "obstructed": certificate is not None,
            "certificate": certificate
            and {
                "entries": _entries_record(certificate.weights, "weight"),
                "value": _source(certificate.value),
            },
        },
        "symbols": finding.symbols,
        "admissible": special.admissible if special else None,
        "except_degenerate": special.may_degenerate if special else None,
        "conditions": list(map(condition_record, special.conditions)) if special else None,
    }


def charge_headline(finding: Finding) -> str:
    """The answer, in one sentence."""
    names = ", ".join(finding.symbols)
    if isinstance(finding.with_ends, OpenCharge):
        every = f" for all {names}" if names else ""
        return f"A conserved charge of range 4 exists on the open chain{every}."
    if finding.with_ends is not None:
        general = f" for general values of {names}" if names else ""
        return f"No conserved charge of range 4 exists on the open chain{general}."
    if finding.is_open and finding.degeneracy:
        return "The bulk is degenerate, and the ends are not examined."
    if finding.charges.density:
        return f"A conserved charge of range 3 exists{f' for all {names}' if names else ''}."
    if not finding.charges.are_excluded:
        return "No translation-invariant charge of range 3 exists, and longer ones are not decided."
    excluded = "no translation-invariant local charge of any range ≥ 3."
    if finding.nonintegrable and finding.special:
        return f"Not integrable for {_values(finding.special)}: {excluded}"
    if finding.nonintegrable:
        return f"Not integrable: {excluded}"
    return f"For general values of {names}: {excluded}"


def _values(special: Classification) -> str:
    return wording.ranges(special) + wording.exception(special)


def _listed(letter: str, entries: dict[Place, Value]) -> Entries:
    def name(row: str, column: str) -> Math:
        return Math(f"<{row}|{letter}|{column}>", rf"\langle {row}|{letter}|{column} \rangle")

    return Entries([Formula(name(*place), value_math(x)) for place, x in entries.items()])


def _letter(finding: Finding) -> str:
    return next(x for x in ("q", "j", "z", "q'") if x not in finding.symbols)


def _density(finding: Finding, density: dict[Place, Value]) -> list[Element]:
    letter = _letter(finding)
    return [
        Prose(
            "The sum of the three-site density $@$ over all sites commutes with $H$, and is no "
            "combination of 1, $N_A$, $N_B$ and $H$. Its nonzero entries are:",
            math(letter),
        ),
        _listed(letter, density),
    ]


def _conditions(charges: Charges) -> list[Element]:
    is_obstructed = charges.certificate is not None

    return [
        Heading("The three conditions"),
        Prose(
            "Write $H$ as a sum of two-site terms $b$, traceless on each site, and traceless "
            r"one-site terms $f$. Let $G(y) = [b_{12}, y_{23}] + [b_{23}, y_{12}]$, and let $T$ be "
            "the part of $[b_{12} + b_{23} + f_1 + f_2 + f_3, [b_{12}, b_{23}]]$ that is traceless "
            "on sites 1 and 3. Below, $X$ and $y$ are traceless on each site."
        ),
        Prose(
            r"1. @: @ $X \neq 0$ has $[b, X \otimes 1] = 0$ or $[b, 1 \otimes X] = 0$.",
            *(("Injective", "no") if charges.injective else ("Not injective", "some")),
        ),
        Prose(
            "2. @ multiples of $b$ have $G(y) = 0$.",
            "Rigid: only" if charges.rigid else "Not rigid: not only",
        ),
        Prose(
            "3. @: @ $y$ has $T + G(y) = 0$.",
            *(("Obstructed", "no") if is_obstructed else ("Not obstructed", "some")),
        ),
    ]


def _certificate(certificate: Certificate) -> list[Element]:
    return [
        Heading("Certificate for condition 3"),
        Prose(
            "Multiply each entry of a three-site operator by that of $W$, and add up. For every "
            "$G(y)$ the sum is zero, and for $T$ it is not. The nonzero entries of $W$ are:"
        ),
        _listed("W", certificate.weights),
        Formula(math(r"\sum_{ij} W_{ij} T_{ij}"), value_math(certificate.value)),
    ]


def _coverage(finding: Finding) -> list[Element]:
    """Which values of the free symbols the proof is for."""
    special = finding.special
    if special is None:
        rest = Prose("Where it is zero, nothing is decided.")
    elif special.conditions:
        cases = wording.alternatives(special.conditions)
        rest = Prose("For @, it gives a charge only if @.", _values(special), cases)
    else:
        rest = Prose("It excludes a charge at all other values with @.", _values(special))
    return [
        Heading("Which values this covers"),
        Prose(
            "The certificate covers all values at which that sum is not zero and the rates are "
            "non-negative and not degenerate. The theorem for all rates gives conditions 1 and 2 "
            "there, and decides the rest as the Yang-Baxter test does."
        ),
        rest,
        *([] if special else [Advice("Give the symbols values with --set.")]),
    ]


def charge_page(finding: Finding) -> list[Element]:
    """What stands under the headline."""
    if isinstance(finding.with_ends, OpenCharge):
        return _open_charge(finding, finding.with_ends)
    if finding.with_ends is not None:
        return _obstruction(finding, finding.with_ends)
    about = [Prose("What follows is about the bulk, on the infinite chain.")] * finding.is_open
    return [*about, *_bulk_page(finding)]


def _open_charge(finding: Finding, charge: OpenCharge[Value]) -> list[Element]:
    letter = _letter(finding)
    return [
        Prose(
            "On every chain of five sites or more, this sum commutes with $H$: the density $@$ on "
            "each four neighbouring sites, $l$ on the first three, and $r$ on the last three.",
            math(letter),
        ),
        *(Heading("The nonzero entries of $@$", math(letter)), _listed(letter, charge.density)),
        *(Heading("Those of $l$"), _listed("l", charge.left)),
        *(Heading("Those of $r$"), _listed("r", charge.right)),
    ]


def _obstruction(finding: Finding, obstruction: Obstruction) -> list[Element]:
    sides = obstruction.sides
    which = f"The {sides[0]} end allows none." if sides else ""
    if len(sides) != 1:
        which = "Neither end allows one." if sides else "Each end allows one, but not the same."
    page: list[Element] = [
        Prose(
            "The bulk has charges $Q_3$ and $Q_4$. A charge of the open chain would be $Q_4$, "
            "plus multiples of $Q_3$ and of the one-site charges, plus a term on three sites at "
            "each end. The linear equations for these have no solution. @",
            which,
        ),
        Prose("Longer charges are not excluded."),
    ]
    if finding.symbols:
        page.append(Advice("tsp classify lists the values at which the ends pass."))
    return page


def _bulk_page(finding: Finding) -> list[Element]:
    charges = finding.charges
    page = _density(finding, charges.density) if charges.density else []
    if finding.degeneracy:
        words = "The model is degenerate (@), so this does not place it in an integrable family."
        page.append(Prose(words, finding.degeneracy))
    elif charges.density:
        return page
    page += _conditions(charges)
    if not charges.are_excluded:
        return [*page, Prose(r"Only all three would exclude charges of range $\ge 3$.")]
    page.append(
        Prose(
            r"Together they show that no translation-invariant operator of range $\ge 3$ commutes "
            "with $H$ on the infinite chain. Solvable sectors, an exact stationary state and "
            "quasi-local charges stay possible. The argument is in the manual of tsp; it "
            "follows A. Hokkyo (arXiv:2501.18400), and is not peer-reviewed."
        )
    )
    assert charges.certificate is not None
    return (
        page + _certificate(charges.certificate) + (_coverage(finding) if finding.symbols else [])
    )
