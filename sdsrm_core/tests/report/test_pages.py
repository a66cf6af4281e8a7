import base64
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from sdsrm_core import Demonstration, train
from sdsrm_core.report.pages import write_skill_report

NAMES = ['<img src=x onerror="alert(1)">&amp;.csv', r"_$\frac{1}{$ 示教.csv"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.images = [attributes for name, attributes in self.elements if name == "img"]

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)


def reach(start, source, frame=""):
    times = np.linspace(0.0, 1.0, 101)
    positions = start + np.outer(3 * times**2 - 2 * times**3, [0.0, 0.2, 0.0])
    return Demonstration(times, positions, np.tile([1, 0, 0, 0], (101, 1)), source, frame)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    skill = train([reach([0.4, 0.0, 0.4], name, "<b>base") for name in NAMES])
    write_skill_report(path, "<script>\udcff.skill", skill)
    return Page(path)


def test_names_stay_text(page):
    assert not {"script", "b"} & {name for name, _ in page.elements}
    assert not any("onerror" in attributes for _, attributes in page.elements)
    assert "<script>\\udcff.skill" in page.texts
    assert "<b>base" in page.texts
    # Once in the table, and once in the legend of each plot that shows the demonstrations.
    assert [page.texts.count(name) for name in NAMES] == [3, 3]


def test_the_plots_are_inside_the_file(page):
    words = []
    for image in page.images:
        assert image["alt"]
        svg = base64.b64decode(image["src"].removeprefix("data:image/svg+xml;base64,"))
        words += ElementTree.fromstring(svg).itertext()
    assert {"In space", "qw", "Linear stiffness", "position error (mm)"} <= set(words)
    assert "Tracking error, RMS" in page.texts


def test_a_skill_beyond_the_pandas_reach_still_gets_its_report(tmp_path):
    write_skill_report(tmp_path / "far.html", "far", train([reach([1.6, 0.0, 0.4], "far.csv")]))
    page = Page(tmp_path / "far.html")
    assert len(page.images) == 4
    assert any("cannot reach the start" in text for text in page.texts)
