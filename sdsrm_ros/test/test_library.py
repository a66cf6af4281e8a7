"""Looking after the files of a skill. Nothing is ever lost."""

import dataclasses
import os
import shutil
from types import SimpleNamespace

import pytest
from test_training import store_recordings

from sdsrm_core import Job, SdsrmError, load_demos, train
from sdsrm_core.job import SkillStep
from sdsrm_core.job.recorded_path import PART_NOTE
from sdsrm_core.job.stored_work import DRAFT_PREFIX
from sdsrm_ros.library import Library


@pytest.fixture
def library(tmp_path):
    library = Library(SimpleNamespace(setting=lambda *_: str(tmp_path)))
    store_recordings(SimpleNamespace(skills_dir=tmp_path), "pour", count=3)
    library.set_aside("pour", "take_2.csv")
    train(load_demos(library.recordings("pour"))).save(library.skill_path("pour"))
    return library


def contents(library):
    return sorted(path.read_bytes() for path in library.folder.rglob("*") if path.is_file())


def is_outdated(library, name="pour"):
    return library.is_outdated(name, library.load(name))


@pytest.mark.parametrize(
    "change",
    [
        lambda library: library.restore("pour", "take_2.csv"),
        lambda library: library.set_aside("pour", "take_0.csv"),
        lambda library: library.new_recording("pour").write_text(""),
        lambda library: os.utime(library.skill_path("pour"), (0, 0)),
    ],
)
def test_a_skill_is_outdated_by_any_change_to_its_recordings(library, change):
    assert not is_outdated(library)
    change(library)
    assert is_outdated(library)


def test_renaming_and_removing_lose_nothing(library):
    before = contents(library)
    library.rename("pour", "tip")
    assert library.names() == ["tip"]
    assert not is_outdated(library, "tip")
    folder = library.remove("tip")
    assert library.names() == []
    assert contents(library) == before
    for entry in folder.iterdir():
        entry.rename(library.folder / entry.name)
    assert len(library.load("tip").demonstrations) == 2


def test_nothing_is_overwritten(library):
    (library.folder / "taken").mkdir()
    (library.folder / "pour" / "take_2.csv").write_text("another")
    before = contents(library)
    for edit, reason in (
        (lambda: library.rename("pour", "taken"), "in use"),
        (lambda: library.restore("pour", "take_2.csv"), "in the way"),
        (lambda: library.set_aside("pour", "take_2.csv"), "in the way"),
        (lambda: library.set_aside("pour", "../pour.skill"), "take_0.csv, take_1.csv"),
        (lambda: library.rename("pour", "../out"), "not a skill name"),
        (lambda: library.remove(".."), "not a skill name"),
        (lambda: library.remove("spill"), "unknown"),
    ):
        with pytest.raises(SdsrmError, match=reason):
            edit()
    assert contents(library) == before


def test_a_rename_that_fails_halfway_is_undone(library):
    (library.folder / "tip").symlink_to("nowhere")  # A folder cannot replace a link.
    with pytest.raises(SdsrmError):
        library.rename("pour", "tip")
    assert library.names() == ["pour"]
    assert library.has_skill("pour")


@pytest.fixture
def stack(library):
    """A job of one skill that counts as cut from its recordings."""
    (demo,) = load_demos(library.recordings("pour")[:1])
    job = Job([SkillStep("pick", train([dataclasses.replace(demo, notes=(PART_NOTE,))]))])
    job.save(library.job_path("stack"))
    return job


def test_removing_a_job_leaves_the_skills_that_its_copy_uses(library, stack):
    shutil.copy(library.job_path("stack"), library.job_path("slow"))
    library.remove("stack")
    assert library.load_job("slow").goals == stack.goals


def test_a_job_whose_saver_died_is_removed_with_its_drafts(library, stack):
    draft, file = library.folder / f"{DRAFT_PREFIX}1", library.job_path("stack")
    draft.mkdir()
    shutil.copy(library.skill_path("stack_1"), draft)
    file.write_text(file.read_text().replace("stack_1", f"{draft.name}/stack_1"))
    assert Job.load(library.remove("stack") / file.name).goals == stack.goals
    assert library.names() == ["pour"]
