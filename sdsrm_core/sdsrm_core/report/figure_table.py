"""The figures of some runs, and the verdict on them."""

from collections.abc import Sequence
from itertools import groupby

from sdsrm_core.report.markup import Html, tag
from sdsrm_core.report.text import figure_cells
from sdsrm_core.sim.figures import Figure


def verdict(figures: Sequence[Figure]) -> Html:
    """How many of those that have a limit are within it."""
    limited = [figure for figure in figures if figure.limit is not None]
    met = sum(figure.met for figure in limited)
    return _coloured(
        f"{met} of {len(limited)} figures are within their limits.", met == len(limited)
    )


def figure_table(figures: Sequence[Figure]) -> Html:
    """One group of rows for each run. On a phone the style sheet puts a limit under its value."""
    groups = (
        tag("tbody", tag("tr", tag("th", case, colspan="4", scope="rowgroup")), *map(_row, group))
        for case, group in groupby(figures, lambda figure: figure.case)
    )
    return tag("table", *groups, class_="figures")


def _row(figure: Figure) -> Html:
    name, value, limit, judgement = figure_cells(figure)
    cells = name, value, limit, _coloured(judgement, figure.met)
    return tag("tr", *(tag("td", cell) for cell in cells))


def _coloured(text: str, good: bool) -> Html:
    return tag("strong", text, class_="met" if good else "missed")
