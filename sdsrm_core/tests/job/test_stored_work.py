"""A job is saved and read whole, and no command spoils what is stored."""

import contextlib
import dataclasses
import itertools
import multiprocessing
import os
import random
import shutil
import time

import pytest
from pick_and_place import PICK_AND_PLACE, show

from sdsrm_core import Job, SdsrmError, files, train_job
from sdsrm_core.cli import main
from sdsrm_core.demos.recording import RecordingWriter

TRIALS = int(os.environ.get("SDSRM_TRIALS", 10))
FORK = multiprocessing.get_context("fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.fixture(scope="module")
def jobs():
    """Two that differ in every skill and in the job file."""
    return [
        train_job([show([(place + shift, *rest) for place, *rest in PICK_AND_PLACE])], mass=mass)
        for shift, mass in ((0.0, 0.1), (0.05, 1.0))
    ]


def facts(job):
    return job.goals, job.steps[1].mass


@pytest.fixture
def path(jobs, tmp_path):
    jobs[0].save(tmp_path / "stack.job.yaml")
    return tmp_path / "stack.job.yaml"


@contextlib.contextmanager
def child(target, *arguments):
    process = FORK.Process(target=target, args=arguments)
    process.start()
    try:
        yield process
    finally:
        process.kill()
        process.join()


def names_in(folder):
    return sorted(file.name for file in folder.iterdir() if ".old" not in file.name)


def test_a_saver_that_dies_before_any_rename_leaves_a_whole_job(jobs, path):
    def save_and_die(renames):
        replace, count = os.replace, itertools.count()
        os.replace = lambda *names: replace(*names) if next(count) < renames else os._exit(9)
        jobs[1].save(path)

    before, outcomes = names_in(path.parent), []
    for renames in itertools.count():
        with child(save_and_die, renames) as saver:
            saver.join()
        outcomes.append([*map(facts, jobs)].index(facts(Job.load(path))))
        jobs[0].save(path)
        assert names_in(path.parent) == before
        if saver.exitcode != 9:
            break
    assert outcomes == sorted(outcomes)
    assert outcomes[0] == 0 and outcomes.count(1) > 3


def save_for_ever(jobs, path, pause=0.0):
    for job in itertools.cycle(jobs):
        job.save(path)
        time.sleep(pause)


def test_a_saver_that_is_killed_at_random_leaves_a_whole_job(jobs, path):
    began, draw = time.monotonic(), random.Random(0)
    jobs[0].save(path)
    duration = time.monotonic() - began
    for _ in range(TRIALS):
        with child(save_for_ever, jobs[::-1], path):
            time.sleep(draw.uniform(0, 3 * duration))
        assert facts(Job.load(path)) in map(facts, jobs)


def test_a_job_that_is_read_during_saves_is_whole(jobs, path):
    seen = []
    with child(save_for_ever, jobs, path, 0.005) as saver:
        while len(seen) < TRIALS or len(set(seen)) < 2:
            assert saver.is_alive()
            seen.append([*map(facts, jobs)].index(facts(Job.load(path))))
            time.sleep(0.005)


def test_a_saver_that_hangs_is_named_and_not_waited_for(path, monkeypatch):
    monkeypatch.setattr(files, "_LOCK_TIMEOUT", 0.05)
    with (
        files.folder_lock(path.parent, exclusive=True),
        pytest.raises(SdsrmError, match="another program"),
    ):
        Job.load(path)


@pytest.mark.parametrize("slip", ["", "  - [", "  - wiat: 1"])
def test_training_a_job_again_leaves_its_copy_as_it_was(slip, jobs, path):
    copy = path.with_name("slow.job.yaml")
    copy.write_text((text := path.read_text()) + slip)
    jobs[1].save(path)
    copy.write_text(text)
    assert [facts(Job.load(file)) for file in (copy, path)] == [*map(facts, jobs)]


def test_a_new_job_takes_no_name_that_another_job_misses(jobs, path):
    copy = path.rename(path.with_name("slow.job.yaml"))
    path.with_name("stack_1.skill").unlink()
    Job(jobs[1].steps[:1]).save(path)
    with pytest.raises(SdsrmError, match="'stack_1' is missing"):
        Job.load(copy)


def test_a_job_in_the_folder_above_keeps_its_skills(jobs, tmp_path):
    (tmp_path / "parts").mkdir()
    jobs[0].save(inner := tmp_path / "parts/stack.job.yaml")
    outer = tmp_path / "all.job.yaml"
    outer.write_text(inner.read_text().replace("stack_", "parts/stack_"))
    jobs[1].save(inner)
    assert facts(Job.load(outer)) == facts(jobs[0])


@pytest.fixture
def take(path):
    demo = dataclasses.replace(show(PICK_AND_PLACE[:6]), gripper_width=None)
    with RecordingWriter(file := path.with_name("demo_001.csv")) as writer:
        for row, stamp in enumerate(demo.times):
            writer.append(stamp, demo.pose(row))
    shutil.copy(file, file.with_suffix(".log"))
    path.with_name("link").symlink_to(path.with_name("stack_2.skill"))
    return file


@pytest.mark.parametrize(
    "command",
    [
        "train demo_001.csv -o stack_1.skill",
        "train demo_001.csv -o link",
        "train demo_001.csv -o demo_001.log",
        "rollout stack_1.skill -o demo_001.csv",
        "rollout stack_1.skill -o stack.job.yaml",
        "rollout stack.job.yaml -o stack_2.skill",
        "simulate stack_1.skill -o demo_001.csv",
        "inspect stack_1.skill --report demo_001.log",
    ],
)
def test_no_output_replaces_stored_work(command, take, monkeypatch, capsys):
    monkeypatch.chdir(take.parent)
    before = {file: file.read_bytes() for file in take.parent.iterdir()}
    assert main(command.split()) == 2
    assert "would be overwritten" in capsys.readouterr().err
    assert {file: file.read_bytes() for file in take.parent.iterdir()} == before


def test_an_output_replaces_an_earlier_one(take, monkeypatch):
    monkeypatch.chdir(take.parent)
    take.with_name("mine.job.yaml").write_text("version: 1\nsteps: [skill: reach]")
    for command in ["train demo_001.csv -o reach.skill", "rollout reach.skill -o out.csv"] * 2:
        assert main(command.split()) == 0
