import re
import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"
LAST_LINES = {
    "learn_on_a_manifold.py": r"distance left: 0\.000000",
    "letter_on_a_sphere.py": r"mean distance from the demonstrations: [01]\.\d deg",
    "pick_with_camera.py": r"the bottle is [0-2]\.\d mm from its place",
    "switch_goal.py": r"arrived at \[0\.4 +0\.3 +0\.25\]",
    "teach_in_simulation.py": r"error at the goal: [0-4]\.\d mm",
}


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_an_example_arrives(example, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", [example.name])
    runpy.run_path(str(example), run_name="__main__")
    assert re.fullmatch(LAST_LINES[example.name], capsys.readouterr().out.splitlines()[-1])
