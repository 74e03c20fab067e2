"""A formula drawn against exact values. Floats place the ink, and decide nothing."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from xml.etree.ElementTree import tostring

import leather
from markupsafe import Markup

from proofs.claims.claim import Claim
from proofs.claims.expr import Num
from proofs.claims.record import Plot
from proofs.witnesses import exact

_MOST_POINTS = 60
_FARTHEST = 1000
_WIDTH, _HEIGHT = 520, 340


@dataclass(frozen=True)
class Point:
    at: int
    formula: Fraction
    exact: Fraction


@dataclass(frozen=True)
class Drawing:
    plot: Plot
    svg: Markup
    points: tuple[Point, ...]

    @property
    def disagreements(self) -> list[int]:
        return [point.at for point in self.points if point.formula != point.exact]


def draw(plot: Plot) -> Drawing | None:
    """None if there are not two points to draw."""
    points = _points(plot)
    if len(points) < 2:
        return None
    chart = leather.Chart()
    chart.add_x_axis(name=plot.domain.variables[0], tick_formatter=_tick)
    chart.add_y_axis(tick_formatter=_tick)
    heights = [float(value) for point in points for value in (point.formula, point.exact)]
    if min(heights) == max(heights):
        chart.add_y_scale(heights[0] - abs(heights[0]) - 1, heights[0] + abs(heights[0]) + 1)
    chart.add_line([(point.at, float(point.formula)) for point in points], stroke_color="currentColor")
    chart.add_dots([(point.at, float(point.exact)) for point in points], fill_color="currentColor", radius=4)
    group = chart.to_svg_group(_WIDTH, _HEIGHT)
    # The page gives the background, and a legend that tells the series apart by shape.
    background, body = group
    group.remove(background)
    body.remove(body[0])
    svg = Markup('<svg class="plot" viewBox="0 30 {} {}" role="img" aria-label="{}">{}</svg>')
    content = Markup(tostring(group, encoding="unicode"))
    return Drawing(plot, svg.format(_WIDTH, _HEIGHT - 30, plot.title, content), points)


def _points(plot: Plot) -> tuple[Point, ...]:
    if len(plot.domain.variables) != 1:
        return ()
    (name,) = plot.domain.variables
    points: list[Point] = []
    for at in _domain_points(plot):
        try:
            values = [exact.value(each, {name: at}, plot.sequences) for each in (plot.formula, plot.exact)]
        except exact.Undefined:
            continue
        except exact.Unevaluable:
            break
        if max(map(abs, values)) > 10**100:
            break
        points.append(Point(at, *values))
    return tuple(points)


def _domain_points(plot: Plot) -> list[int]:
    """The first few. They are the points at which 0 = 1 fails."""
    false, (name,) = Claim(Num(0), Num(1), plot.domain, plot.sequences), plot.domain.variables
    try:
        if (first := exact.check(false, _FARTHEST).counterexample) is None:
            return []
        nearby = range(first.point[name] - _MOST_POINTS // 2, first.point[name] + _MOST_POINTS + 1)
        return [at for at in nearby if exact.check_point(false, {name: at})][: _MOST_POINTS + 1]
    except exact.Unevaluable:
        return []


def _tick(value: float, *_: int) -> str:
    return f"{float(value):g}"
