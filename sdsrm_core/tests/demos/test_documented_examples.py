"""The examples in the page on recordings all describe the same two samples."""

import re
from pathlib import Path

import numpy as np
import pytest

from sdsrm_core import Pose, load_demos

PAGE = Path(__file__).resolve().parents[3] / "docs" / "recordings.md"


@pytest.mark.skipif(not PAGE.exists(), reason="the docs are not beside the package")
def test_each_example_is_read(save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, script = PAGE.read_text(encoding="utf-8"), {}
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], script)
    tables = [
        load_demos(save(text))[0] for text in re.findall(r"```csv\n(.*?)```", page, re.DOTALL)
    ]
    assert (len(tables), len(script["demos"])) == (7, 4)
    end = Pose([0.301, 0.1, 0.45], [1, 0, 0, 0])
    for demo in tables + script["demos"]:
        np.testing.assert_allclose(demo.times, [0.0, 0.02])
        assert demo.pose(1).distance_to(end) + demo.pose(1).angle_to(end) < 1e-9
