"""The report of `tsp show`: what stands around the page and the record of each object."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from ...reading.rate_sets import RateSet
from ...theory.derivation.renamed_model import NoSuchObject, RenamedModel
from ...theory.rates import NAMES, STATES, renaming
from .. import phrases
from ..model import describe_model
from ..pages.elements import Advice, Element, Paragraph, Title
from ..pages.formulas import as_source
from ..records import Json
from .notation import Content, NotTested
from .subjects import Subject


def derivation_report(
    subject: Subject, renamed: RenamedModel, rate_set: RateSet, with_residuals: bool
) -> tuple[list[Element], Json]:
    """Return the page and the JSON keys for one object of `tsp show`."""
    renamed, page, record = _derive(subject, renamed, with_residuals)
    lead = "Rates" if renamed.names == STATES else f"{phrases.relabelled(renamed.names)} New rates"
    title = Title(title_of(subject, rate_set))
    return [title, *describe_model(renamed.model, rate_set, lead=lead), *page], record


def title_of(subject: Subject, rate_set: RateSet) -> str:
    """Return the object's title, with the geometry that it is about."""
    if rate_set.ends and subject.about == "bulk":
        return f"{subject.title} for the bulk of the open chain"
    return f"{subject.title} {phrases.geometry(rate_set.model.is_open)}"


def _derive(subject: Subject, renamed: RenamedModel, with_residuals: bool) -> Content:
    """Return the object or, if there is none to show, the reason."""
    module = import_module(f"{__package__}.{subject.module}")
    content: Callable[..., Content] = getattr(module, f"{subject.name}_content")
    options = {"with_residuals": with_residuals} if subject.name == "ybe" else {}
    reason, tested = None, True
    try:
        renamed, page, record = content(renamed, **options)
    except NoSuchObject as problem:
        reason, tested = str(problem), not isinstance(problem, NotTested)
        page = [Paragraph(f"{'None' if tested else 'Not tested'}: {problem.why}.")]
        if not tested:
            page.append(Paragraph("An exact one stays possible."))
        if problem.vacuum:
            page.append(Advice("There is one with --vacuum @state.", state=problem.vacuum))
        record = dict.fromkeys(subject.keys.split())
    shared: Json = {
        "exists": reason is None,
        "tested": tested,
        "reason": reason,
        "vacuum": renamed.names[0],
        "renaming": renaming(renamed.names),
        "relabelled_rates": dict(zip(NAMES, map(as_source, renamed.rates), strict=True)),
    }
    return renamed, page, shared | record
