import numpy as np
import pytest

from sdsrm_core import Cell, Obstacle, Robot, SdsrmError, load_obstacles

ALONG_X = (0, 0.5**0.5, 0, 0.5**0.5)
FILE = """
obstacles:
  - {name: table, shape: box, size: [1.2, 1.0, 0.04], position: [0.4, 0, -0.02]}
  - {name: lamp, shape: sphere, radius: 0.1, position: [0, 0.5, 0.8]}
  - {name: rail, shape: cylinder, radius: 0.02, length: 1, position: [0, 0, 1],
     quaternion: [0, 1, 0, 0]}
"""


@pytest.mark.parametrize(
    ("obstacle", "distances"),
    [
        (Obstacle.box("a", (2, 4, 6), (1, 0, 0), ALONG_X), (-1, 3, 4, 5)),
        (Obstacle.sphere("a", 2, (1, 0, 0)), (-2, 4, 3, 61**0.5 - 2)),
        (Obstacle.cylinder("a", 1, 6, (1, 0, 0), ALONG_X), (-1, 3, 4, 5)),
    ],
)
def test_distances_inside_and_from_a_face_or_an_edge(obstacle, distances):
    points = np.array([(1, 0, 0), (7, 0, 0), (1, 0, -5), (7, 0, 5)], dtype=float)
    assert Cell(Robot.named("panda"), [obstacle]).distances(points)[:, 0] == pytest.approx(
        distances
    )


def test_a_file_gives_what_python_does(tmp_path):
    (tmp_path / "cell.yaml").write_text(FILE)
    assert load_obstacles(tmp_path / "cell.yaml") == (
        Obstacle.box("table", (1.2, 1.0, 0.04), (0.4, 0, -0.02)),
        Obstacle.sphere("lamp", 0.1, (0, 0.5, 0.8)),
        Obstacle.cylinder("rail", 0.02, 1, (0, 0, 1), (0, 1, 0, 0)),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "lacks obstacles"),
        ("obstacles: [", "not YAML"),
        (FILE + FILE, "'obstacles' is given twice"),
        (FILE + "obstacle: []", "line 7: 'obstacle' is unknown. Did you mean 'obstacles'"),
        (FILE + "version: 2", "version is 2"),
        (FILE + "  - post", "line 7: An obstacle needs keys"),
        (FILE.replace("sphere", "ball"), "line 4: .* box, sphere, cylinder"),
        (FILE.replace("shape: sphere,", ""), "line 4: It lacks shape. "),
        (FILE.replace("quaternion", "rpy"), "line 6: 'rpy' is unknown"),
        (FILE.replace("length: 1,", ""), "line 5: It lacks length"),
        (FILE.replace("0.04", "0"), "line 3: .* over 0"),
        (FILE.replace("0.04", "40"), r"line 3: size is .*40.*encloses the arm. Give m, not mm"),
        (FILE.replace("0.04", "400"), r"line 3: size\[2\] is 400.* in mm, write 0.4"),
        (FILE.replace("0.1,", "10 cm,"), "radius is '10 cm'.* leave out the unit"),
        (FILE.replace("0.8]", ".nan]"), r"position\[2\] is nan"),
        (FILE.replace("0.8]", "800]"), "line 4: .* in mm, write 0.8"),
        (FILE.replace("lamp", ""), "name is empty"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_wrong_file_is_refused(tmp_path, text, message):
    (tmp_path / "cell.yaml").write_text(text)
    with pytest.raises(SdsrmError, match=message):
        load_obstacles(tmp_path / "cell.yaml")


def test_a_missing_file_and_a_files_name_for_obstacles_are_refused(tmp_path):
    with pytest.raises(SdsrmError, match="cannot be read"):
        load_obstacles(tmp_path / "none.yaml")
    with pytest.raises(SdsrmError, match="load_obstacles"):
        Cell(Robot.named("panda"), "cell.yaml")
