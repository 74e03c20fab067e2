"""Describes a paper: its title, its main result, and a plot for its report."""

from __future__ import annotations

from collections.abc import Iterable

from proofs.claims.record import Paper, Plot
from proofs.suite.reading import Conditions, Formula, Scope, read_domain
from proofs.suite.steps import Origin, require_kind, slug

__all__ = ["paper", "plot"]
__tracebackhide__ = True


def paper(
    title: str,
    *,
    authors: Iterable[str] = (),
    identifier: str | None = None,
    sha256: str | None = None,
    result: str | None = None,
    plot: Plot | None = None,
) -> Paper:
    """Describe a paper. `result` names its main theorem, and `sha256` the hash of its source.

    Assigned in a package's `__init__.py`, this makes pytest collect every module of the package.
    """
    names = (authors,) if isinstance(authors, str) else tuple(authors)
    require_kind(str, title=title, identifier=identifier, sha256=sha256, result=result)
    require_kind(Plot, plot=plot)
    for name in names:
        require_kind(str, authors=name)
    if result is not None and not result.isidentifier():
        result = slug(result)
    return Paper(title, names, identifier, sha256, result, plot)


def plot(title: str, domain: Conditions, formula: tuple[str, Formula], exact: tuple[str, Formula]) -> Plot:
    """For the report: a formula to draw against exact values, each given as (label, expression)."""
    scope, points = Scope(Origin.of_caller()), read_domain(domain)
    if len(points.variables) != 1:
        raise ValueError("the domain of a plot has one variable, as in '0 <= n <= 20'")
    if not all(isinstance(each, tuple) and len(each) == 2 for each in (formula, exact)):
        raise TypeError("what a plot draws is given as (label, expression)")
    require_kind(str, title=title, formula=formula[0], exact=exact[0])
    drawn, values = (scope.expression(each[1], points.variables) for each in (formula, exact))
    return Plot(title, points, drawn, formula[0], values, exact[0], scope.sequences)
