"""A motion or a job performed by the simulated arm."""

import time
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from sdsrm_core.cell.cell import Cell
from sdsrm_core.job import JobRun
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_core.motion.motion import Motion
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.sim.arm import SimulatedArm
from sdsrm_core.sim.model import STEP
from sdsrm_core.sim.pictures.clip import Clip
from sdsrm_core.sim.run import Phase, RunLog
from sdsrm_core.sim.trajectory import (
    GoalSwitch,
    OnProgress,
    Player,
    ignore_progress,
    match_signs,
)
from sdsrm_core.skill.skill import Skill

SETTLING = 1.5  # s after the motion's end, before the arm's pose is judged
_STUCK_TIMEOUT = 3.0  # s of waiting, after which the arm counts as stuck


class Simulation:
    """Streams `motion`, which starts at the pose of `arm`, to its controller, step by step."""

    def __init__(
        self,
        title: str,
        arm: SimulatedArm,
        motion: MotionGenerator,
        switch: GoalSwitch | None = None,
        on_progress: OnProgress = ignore_progress,
    ) -> None:
        self.arm = arm
        self.player = Player(motion, arm.pose, switch)
        self._on_progress = on_progress
        self._clip = Clip(title, arm.scene, [arm.frame()])
        self._measured = array("d", pose_values(arm.pose))
        self._phases = [Phase("new goal", switch.time, switch.time)] if switch else []
        self._arrival: float | None = None
        self._began = arm.time

    def step(self) -> None:
        """Advance the motion and the arm by 1 ms."""
        arm, player = self.arm, self.player
        arm.controller.follow(player.step(arm.pose))
        arm.step()
        self._measured.extend(pose_values(arm.pose))
        if self._arrival is None and player.done:
            self._arrival = player.time
        if self._clip.is_due(player.time):
            self._clip.frames.append(arm.frame())
            self._on_progress(self._clip.title, player.progress)

    def steps_for(self, seconds: float) -> Iterator[float]:
        """Step for `seconds`. Before each step, yields the time that has passed."""
        for count in range(round(seconds / STEP)):
            yield count * STEP
            self.step()

    def steps_to_goal(self) -> Iterator[float]:
        """Step until the arm has settled at the goal, or is stuck. Yields the run's time."""
        waited = 0.0
        while not self.player.done and waited < _STUCK_TIMEOUT:
            yield self.player.time
            self.step()
            waited = waited + STEP if self.player.motion.waiting else 0.0
        for _ in self.steps_for(SETTLING):
            yield self.player.time

    def advance(self, seconds: float) -> None:
        """Take all the steps of the next `seconds`."""
        for _ in self.steps_for(seconds):
            pass

    def finish(self, real_time: bool = False) -> RunLog:
        """Take all the steps to the goal, as fast as possible or else in `real_time`."""
        began = time.monotonic() - self.player.time
        for now in self.steps_to_goal():
            if real_time and (ahead := began + now - time.monotonic()) > 0.0:
                time.sleep(ahead)
        return self.log()

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Give a name to the steps that are taken inside the block."""
        begin = self.player.time
        yield
        self._phases.append(Phase(name, begin, self.player.time))

    def log(self) -> RunLog:
        """What has happened so far."""
        setpoints = self.player.trajectory()
        measured = np.array(self._measured).reshape(-1, 7)
        match_signs(measured[:, 3:], setpoints.poses[:, 3:])
        return RunLog(
            clip=self._clip,
            setpoints=setpoints,
            measured=measured,
            goal=self.player.motion.goal,
            arrival=self._arrival,
            phases=tuple(self._phases),
            strikes=dict(self.arm.strikes),
            dropped_commands=self.arm.controller.dropped_commands,
            last_drop_reason=self.arm.controller.last_drop_reason,
            reflexes=self.arm.reflexes,
        )


class JobSimulation(Simulation):
    """The same for a `job_run`, which commands the gripper of `arm`. Each step is a phase."""

    def __init__(
        self, title: str, arm: SimulatedArm, job_run: JobRun, on_progress: OnProgress
    ) -> None:
        super().__init__(title, arm, job_run, on_progress=on_progress)
        self.job_run = job_run
        self._step_begins = {job_run.current.name: 0.0}

    def step(self) -> None:
        super().step()
        self._step_begins.setdefault(self.job_run.current.name, self.player.time)

    def log(self) -> RunLog:
        """What has happened so far, without what the arm did in earlier jobs."""
        log, job_run = super().log(), self.job_run
        began, begins = self._began, self._step_begins
        ends = [*list(begins.values())[1:], log.arrival or self.player.time]
        return replace(
            log,
            phases=tuple(map(Phase, begins, begins.values(), ends)),
            strikes={pair: time - began for pair, time in log.strikes.items() if time > began},
            reflexes={cause: time - began for cause, time in log.reflexes.items() if time >= began},
            fault=f"Step {job_run.current.name!r}: {job_run.fault}" if job_run.fault else "",
        )


def planning_keywords(arm: SimulatedArm) -> dict[str, Any]:
    """What `start` needs to plan for `arm` as it stands, among its scene's fixtures."""
    return {"cell": Cell(arm.robot, arm.scene.fixtures), "joints": arm.state.positions}


def planned(
    skill: Skill, arm: SimulatedArm, goal: Pose | None = None, rotate_approach: bool = False
) -> Motion:
    """A motion of `skill` that is planned for the whole `arm`."""
    return skill.start(arm.pose, goal, rotate_approach=rotate_approach, **planning_keywords(arm))


def perform(
    arm: SimulatedArm,
    motion: Motion,
    switch: GoalSwitch | None = None,
    *,
    real_time: bool = False,
    on_progress: OnProgress = ignore_progress,
) -> RunLog:
    """Perform `motion`, which begins where `arm` is, until the arm has settled or is stuck."""
    return Simulation("Simulation", arm, motion, switch, on_progress).finish(real_time)
