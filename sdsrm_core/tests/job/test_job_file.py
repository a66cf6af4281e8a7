import contextlib
import shutil
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from sdsrm_core import Job, SdsrmError, Skill
from sdsrm_core.job import Grasp, Release, Wait

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outside") / "jobs"
    folder.mkdir()
    for place in (folder, folder.parent):
        shutil.copy(
            SAMPLES.parents[1] / "skill/samples/version-1-blend.skill", place / "reach.skill"
        )
    (folder / "link.skill").symlink_to(folder.parent / "reach.skill")
    return folder


def described(job):
    return [{k: v.goal if k == "skill" else v for k, v in vars(s).items()} for s in job.steps]


def test_the_sample_of_version_1_opens_whole_and_saves_as_it_was(folder):
    job = Job.load(shutil.copy(SAMPLES / "version-1.job.yaml", folder))
    names = "move_to pick grasp wait place release move_to_2 reach grasp_2"
    assert [step.name for step in job.steps] == names.split()
    to_start, pick, grasp, wait, place, release, aside, _, bare = job.steps
    assert to_start.goal == pick.skill.demonstrations[0].pose(0)
    assert (grasp, bare) == (Grasp("grasp", 0.064, 40, 0.4, 0.003), Grasp("grasp_2"))
    assert (wait, release) == (Wait("wait", 0.5), Release("release", 0.08))
    assert (pick.rotate_approach, place.rotate_approach, place.speed) == (False, True, 0.5)
    assert (list(aside.goal.position), aside.speed) == ([0.4, 0.0, 0.4], 2)
    job.save(folder / "copy.job.yaml")
    assert described(Job.load(folder / "copy.job.yaml")) == described(job)


@pytest.mark.parametrize(
    "steps, reason",
    [
        ("{dance: 3}", "line 2: 'dance' is unknown"),
        ("reach", "'reach' is unknown"),
        ("{skill: reach, wait: 1}", "several steps in one"),
        ("{wait: 1}, {skill: lost}", "line 2: The skill 'lost' is missing"),
        ("{skill: ../reach}", "outside the job's folder"),
        ("{skill: OUTSIDE/reach}", "outside the job's folder"),
        ("{skill: link}", "outside the job's folder"),
        ("{move_to: ../reach}", "outside the job's folder"),
        ('{skill: "a\\0b"}', "outside the job's folder"),
        ("{skill: 12}", "in quotes"),
        ("{skill: reach, rotate: true}", "'rotate' is unknown"),
        ("{skill: reach, rotate_approach: 'no'}", "true or false"),
        ("{grasp: {width: 64}}", "width is 64. Give 0 to 0.3 m"),
        ("{grasp: {mass: 500}}", "mass is 500. Give 0 to 3 kg"),
        ("{grasp: {mass: .nan}}", "mass is nan"),
        ("{grasp: {weight: 1}}", "'grasp.weight' is unknown"),
        ("{grasp: {force: 040}}", "leading zero"),
        ("{grasp: {mass: 1,5}}", "mass has a decimal comma"),
        ("{grasp: 0.06}", "Give keys"),
        ("{grasp: {width: [[1]]}}", r"width is \[\[1"),
        ("{grasp: {}}, {grasp: {}}", "Put a release between"),
        ("{grasp: {width: 0.06}}, {release: {width: 0.04}}", "does not let go"),
        ("{name: a, wait: 1}, {name: a, wait: 1}", "Two steps are called 'a'"),
        ("{name: a b, wait: 1}", "name is 'a b'"),
        ("{move_to: {position: [0, 0, 1]}}", "lacks move_to.quaternion"),
        ("", "1 to 200 steps"),
    ],
)
def test_a_bad_step_is_refused(folder, steps, reason):
    path = folder / "bad.job.yaml"
    path.write_text(f"version: 1\nsteps: [{steps.replace('OUTSIDE', str(folder.parent))}]")
    with pytest.raises(SdsrmError, match=rf"bad\.job\.yaml.*{reason}"):
        Job.load(path)


@pytest.mark.parametrize(
    "text, reason",
    [
        ("version: 2\nsteps: [{fly: 1}]\nmore: 1", "newer than this release's 1"),
        ("version: 1\nsteps: [{wait: 1}]\nnote: x", "'note' is unknown"),
        ("steps: [{wait: 1}]", "lacks version"),
        ("", "lacks version"),
        ("version: 1\nsteps: !!python/object/apply:os.mkdir [MARK]", "not plain YAML"),
    ],
)
def test_a_bad_file_is_refused_and_runs_no_code(tmp_path, text, reason):
    (path := tmp_path / "bad.job.yaml").write_text(text.replace("MARK", str(tmp_path / "mark")))
    with pytest.raises(SdsrmError, match=reason):
        Job.load(path)
    assert not (tmp_path / "mark").exists()


KEYS = st.sampled_from(
    ["name", "skill", "move_to", "grasp", "release", "wait", "speed", "width", "mass", "position"]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3) | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)


@given(st.lists(st.dictionaries(KEYS, VALUES, max_size=2), min_size=1, max_size=2))
def test_any_file_loads_or_is_refused(folder, steps):
    (path := folder / "any.job.yaml").write_text(yaml.safe_dump({"version": 1, "steps": steps}))
    with contextlib.suppress(SdsrmError):
        assert len(Job.load(path).steps) == len(steps)


def test_saving_replaces_only_the_jobs_own_skills_and_keeps_the_old_file(job, tmp_path):
    path, other = tmp_path / "stack.job.yaml", tmp_path / "stack_2.skill"
    other.write_text("somebody's own")
    job.save(path)
    path.write_text(edited := path.read_text() + "# a note\n")
    job.save(path)
    path.write_text(edited + "# another\n")
    job.save(path)
    assert other.read_text() == "somebody's own"
    assert (tmp_path / "stack.job.yaml.old").read_text() == edited
    assert sorted(file.stem[-1] for file in tmp_path.glob("*.skill")) == list("1234")
    assert described(Job.load(path)) == described(job)


def test_a_skill_that_was_taught_alone_is_never_the_jobs_own(job, folder, tmp_path):
    job.save(path := tmp_path / "stack.job.yaml")
    taught = Path(shutil.copy(folder / "reach.skill", tmp_path / "stack_2.skill")).read_bytes()
    job.save(path)
    assert (tmp_path / "stack_2.skill").read_bytes() == taught


def test_short_spellings(tmp_path):
    (path := tmp_path / "a.job.yaml").write_text(
        "version: 1\nsteps: [{grasp: {tolerance: 4e-3}}, release]"
    )
    assert Job.load(path).steps == (Grasp("grasp", tolerance=0.004), Release("release"))


def test_exponents_are_numbers_also_in_a_list_and_a_name_like_one_is_kept(tmp_path):
    (path := tmp_path / "a.job.yaml").write_text(
        "version: 1\nsteps: [{name: '1e3', move_to: "
        "{position: [0.5, 1e-3, 3.E-1], quaternion: [1, 0, 0, 0]}}]"
    )
    job = Job.load(path)
    assert job.goals["1e3"].position.tolist() == [0.5, 0.001, 0.3]
    job.save(path)
    assert Job.load(path).goals == job.goals


def test_a_failed_save_leaves_the_earlier_job_whole(job, tmp_path, monkeypatch):
    job.save(tmp_path / "stack.job.yaml")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    save, room = Skill.save, iter([True, False])

    def save_until_full(skill, path):
        save(skill, path if next(room) else "/dev/full")

    monkeypatch.setattr(Skill, "save", save_until_full)
    with pytest.raises(SdsrmError, match="cannot be written"):
        Job(job.steps[2:]).save(tmp_path / "stack.job.yaml")
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
