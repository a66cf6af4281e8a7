import json
from pathlib import Path

import numpy as np
import pytest

from sdsrm_core import Skill, train

SAMPLES = Path(__file__).parent / "samples"


def manifest_of(path):
    return json.loads(np.load(path)["manifest"].tobytes())


def test_a_skill_that_uses_nothing_new_is_written_as_version_1(reach_skills, tmp_path):
    reach_skills["blend"].save(tmp_path / "a.skill")
    manifest, released = map(manifest_of, (tmp_path / "a.skill", SAMPLES / "version-1-blend.skill"))
    assert (manifest["version"], manifest["options"].keys()) == (1, released["options"].keys())


@pytest.mark.parametrize("end", ["approach", "departure"])
def test_declared_work_is_stored_in_version_2(reaches, tmp_path, end):
    (saved := train(reaches, **{end: 0.2})).save(tmp_path / "a.skill")
    loaded = Skill.load(tmp_path / "a.skill")
    assert manifest_of(tmp_path / "a.skill")["version"] == 2
    assert getattr(loaded, end) == 0.2 and loaded.work == saved.work


def test_a_version_2_file_opens_whole():
    skill = Skill.load(SAMPLES / "version-2-blend.skill")
    assert (skill.approach, skill.departure, skill.max_linear_stiffness) == (0.11, 0.055, 800)
    assert np.ptp(skill.work, axis=1) == pytest.approx([0.055, 0.11], abs=0.01)
