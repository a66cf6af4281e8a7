"""HTML in which all text is escaped, unless this module made it."""

import base64
import html
from collections.abc import Iterable, Sequence
from importlib import resources

from sdsrm_core.files import PathLike, write_atomically
from sdsrm_core.report.text import printable


class Html(str):
    """Markup that is safe to insert as it is."""


def joined(parts: Iterable[str]) -> Html:
    """The `parts`, one after the other. Each that is not `Html` is text."""
    return Html("".join(p if isinstance(p, Html) else html.escape(printable(p)) for p in parts))


def tag(name: str, *children: str, **attributes: str) -> Html:
    """An element. Write `class_` for the attribute `class`."""
    pairs = "".join(f' {key.rstrip("_")}="{joined([value])}"' for key, value in attributes.items())
    end = "" if name == "img" else f"{joined(children)}</{name}>"
    return Html(f"<{name}{pairs}>{end}")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], kind: str) -> Html:
    """A table of the CSS class `kind`. It scrolls sideways on a narrow screen."""
    head = tag("thead", tag("tr", *(tag("th", text) for text in headings))) if headings else ""
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body, class_=kind), class_="scrolls")


def plot(svg: bytes, caption: str, legend: Iterable[tuple[str, str]] = ()) -> Html:
    """A picture, with a `legend` of names and their colours. It scrolls, as a table does."""
    source = "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
    keys = (tag("li", tag("i", style=f"background:{colour}"), name) for name, colour in legend)
    return tag(
        "figure",
        tag("div", tag("img", src=source, alt=caption), class_="scrolls"),
        tag("figcaption", tag("ul", *keys, class_="legend"), caption),
    )


def asset(name: str) -> Html:
    """One of the files beside this module."""
    return Html(resources.files("sdsrm_core.report").joinpath(name).read_text(encoding="utf-8"))


def write_page(path: PathLike, title: str, *body: str) -> None:
    head = tag(
        "head",
        Html('<meta charset="utf-8">'),
        Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        Html('<link rel="icon" href="data:,">'),
        tag("title", title),
        tag("style", asset("report.css")),
    )
    page = tag("html", head, tag("body", tag("main", tag("h1", title), *body)), lang="en")
    with write_atomically(path) as file:
        file.write(f"<!DOCTYPE html>\n{page}\n".encode())
