"""The action `run_job` and the service `plan_job`."""

from collections.abc import Iterable
from typing import Any

from sdsrm_core import Job, Pose, SdsrmError
from sdsrm_core.job import JobRun, Step
from sdsrm_core.job.order import index_of, motion_named, naming
from sdsrm_core.motion.running.place import Place
from sdsrm_msgs.action import RunJob
from sdsrm_msgs.msg import StepGoal, UnfinishedRun
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.goals.owner import Goal, Source
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.requests.situation import Situation, check_goal
from sdsrm_ros.executor.requests.unfinished import Interruption
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import Outcome
from sdsrm_ros.hand.monitor import NO_HAND
from sdsrm_ros.hand.remote import RemoteHand

_FINGERS_TIMEOUT = 3.0  # s that a request waits for fingers that still move


class JobHandler(Handler):
    ACTION = RunJob
    generator: JobRun

    async def gather(self) -> None:
        context, request = self.context, self.request
        job = self._job = context.library.load_job(request.name)
        self._from_step, self._speed = request.from_step or None, request.speed
        self._resume: bool | Place = True
        self._goals: dict[str, Pose] = {}
        for message in request.goals:
            with naming(motion_named(job.steps, message.step)):
                if message.step in self._goals:
                    raise SdsrmError("It has two goals. Give it one.")
                self._goals[message.step] = await context.read_goal(message.goal)
        if request.go_on:
            self._go_on(context.unfinished.of(request.name, job))
        await context.check_frames(job, request.name)
        self.warnings += context.library.age_warnings(request.name, job)
        if job.uses_hand:
            await self._await_hand()

    def start(self, situation: Situation) -> JobRun:
        context, job, settings = self.context, self._job, situation.settings
        self.workspace = situation.workspace(job)
        for name, goal in (job.goals | self._goals).items():
            with naming(motion_named(job.steps, name)):
                check_goal(goal, self.workspace)
                if skill := job.skills.get(name):
                    situation.check_stiffness(skill)
        self.hand = RemoteHand(context.hand, context.hand_commands, settings.max_hand_silence)
        run = job.start(
            situation.reading.pose,
            self.hand,
            self._goals,
            self._speed,
            from_step=self._from_step,
            resume=self._resume,
            arrival=settings.arrival,
            **situation.move_stiffness,
            **situation.keywords(self.workspace),
        )
        if context.payload.is_in_hand(situation.reading.state) and not run.is_bearing:
            raise SdsrmError(
                f"The hand still holds an object, which the step {run.current.name!r} would not "
                "carry. Go on with the job that took it, or take it out and open the hand."
            )
        self.goal = Goal(run.goal, Source.TAUGHT)
        chosen, _ = context.owner.choose(self.request.name, self.goal, settings.lifetimes)
        if chosen is not self.goal:
            self.warnings.append("A goal that waited was not used: a job's goals go by step.")
        return run

    def end(self, run: Run) -> None:
        job, generator, interruption = self._job, self.generator, None
        if run.ending.outcome != Outcome.ARRIVED:
            name, step, goals = self.request.name, generator.current.name, generator.goals
            message = UnfinishedRun(name=name, step=step, goals=self._goals_of(job.steps))
            given = {step: goal for step, goal in goals.items() if goal != job.goals[step]}
            place = generator.motion.place
            interruption = Interruption(message, self._speed, job.goals, given, place)
        self.context.unfinished.note(Job, interruption)
        self.context.payload.note_job(generator.is_bearing)

    def feedback(self, run: Run) -> RunJob.Feedback:
        message, steps, name = super().feedback(run), self._job.steps, self.generator.current.name
        message.step, message.step_count = name, len(steps)
        message.step_number = index_of(steps, name) + 1
        return message

    def result(self, run: Run) -> RunJob.Result:
        step = self.generator.current.name
        result = self.result_of(run.ending, step=step, goals=self._goals_of(self._job.steps))
        ended = f"The job ended in {step!r}. {result.message}"
        result.message = "The job is done." if result.success else ended
        return result

    def preview(self, response: Any) -> None:
        super().preview(response)
        ahead = self._steps_from(self.generator.current.name)
        response.goals = self._goals_of(ahead)
        response.message = (
            f"The job {self.request.name!r} can run, and takes about {response.duration:.0f} s: "
            f"{', '.join(step.name for step in ahead)}."
        )

    def _go_on(self, earlier: Interruption) -> None:
        from_step = self._from_step = self._from_step or earlier.message.step
        remembered = earlier.given.keys() - self._goals.keys()
        stale = [repr(step.name) for step in self._steps_from(from_step) if step.name in remembered]
        if stale:
            goals, context = f"the goal of {' and '.join(stale)}", self.context
            context.unfinished.check_age(earlier, goals, context.settings.goal_lifetime)
        self._resume = earlier.place if from_step == earlier.message.step else True
        self._goals, self._speed = earlier.given | self._goals, min(self._speed, earlier.speed)

    async def _await_hand(self) -> None:
        node, hand = self.context.node, self.context.hand
        timeout = self.context.settings.max_hand_silence
        is_served = await node.until(self.context.hand_commands.server_is_ready, timeout)
        if not (is_served and (state := await hand.fresh(node, timeout))):
            raise SdsrmError(NO_HAND)
        if state.busy:
            await node.until(lambda: (state := hand.poll()) and not state.busy, _FINGERS_TIMEOUT)

    def _steps_from(self, name: str) -> tuple[Step, ...]:
        return self._job.steps[index_of(self._job.steps, name) :]

    def _goals_of(self, steps: Iterable[Step]) -> list[StepGoal]:
        goals, frame = self.generator.goals, self.situation.base_frame
        names = [step.name for step in steps if step.name in goals]
        return [StepGoal(step=name, goal=stamped(goals[name], frame)) for name in names]
