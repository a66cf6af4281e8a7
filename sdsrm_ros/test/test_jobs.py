"""Pick and place on the imperfect arm, whose fingers hold a free bottle by friction alone."""

import os
import signal
import time

import numpy as np
import pytest
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from rig import DOWN, Rig, assert_rejected
from terminal import Terminal
from visualization_msgs.msg import MarkerArray

from sdsrm_core import Pose, SdsrmError, load_demos
from sdsrm_core.demos.recording import RecordingWriter
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME, SimulatedArm
from sdsrm_core.sim.guiding import guide
from sdsrm_core.sim.tasks import bottles
from sdsrm_core.sim.tasks.bottles import BOTTLE_MASS, NECK_WIDTH, SLOTS, TAUGHT_SPOT, grasp_pose
from sdsrm_msgs.action import MoveHand, RunJob
from sdsrm_msgs.msg import UnfinishedRun
from sdsrm_ros import names
from sdsrm_ros.conversions import read_pose, stamped

Outcome = RunJob.Result
STEPS = ["pick", "grasp", "place", "release", "leave"]
ASIDE = Pose(TAUGHT_SPOT.position + np.array([-0.07, -0.06, 0.0]), TAUGHT_SPOT.quaternion)
AWAY = Pose((0.1, -0.5, 0.0), TAUGHT_SPOT.quaternion)
WEIGHT = 9.81 * BOTTLE_MASS


class Cell(Rig):
    """The graph with the bottle and the rack."""

    def start_all(self):
        self._drawings = self.listen(MarkerArray, names.SCENE, names.LATCHED)
        self.offers = self.listen(UnfinishedRun, names.UNFINISHED_RUN, names.LATCHED)
        self._places = self.client.node.create_publisher(PoseStamped, names.PLACE_OBJECT, 1)
        self.launch(simulated_arm={"scene": "bottles", "imperfect": True})

    def await_offer(self, step):
        """Until the executor offers to go on from `step`, or with "" offers nothing."""
        self.client.wait_for(lambda: self.offers[-1].step == step, f"an offer of {step!r}")
        return self.offers[-1]

    def bottle(self):
        """The position of its base, as long as it stands upright."""
        self.let_pass(0.15)
        markers = self.client.wait_for(lambda: self._drawings, "the scene")[-1].markers
        body = next(marker for marker in markers if marker.ns == "bottle")
        return read_pose(body.pose).position - [0.0, 0.0, body.scale.z / 2]

    def put_bottle(self, pose):
        while np.linalg.norm(self.bottle() - pose.position) > 0.001:
            self._places.publish(stamped(pose))

    def carrying(self, **goals):
        """A run that has lifted the bottle from the table."""
        run = self.client.run_job("stack", goals, speed=1.5)
        run.wait_until(lambda feedback: feedback.step == "place")
        self.wait_for_state(lambda state: state.pose.position.z > 0.25)
        return run

    def assert_still_holds(self):
        self.assert_comes_to_rest()
        assert self.let_pass(0.5).commanded_wrench.force.z == pytest.approx(WEIGHT)
        assert self.bottle()[2] > 0.03

    def assert_placed(self, result, slot):
        assert result.success, result.message
        assert np.linalg.norm(self.bottle() - slot.position) < 0.003

    def terminal(self):
        terminal = Terminal(self, "stack", "--mass", str(BOTTLE_MASS), "--speed", "1.5")
        terminal.expect("quit")
        return terminal


def record_apart(path, seed):
    """A demonstration on an arm of its own, which a busy machine cannot spoil."""
    arm = SimulatedArm.imperfect(scene=bottles.bottle_scene())
    demo = guide(arm, bottles.teacher(arm.pose, seed))
    with RecordingWriter(path, BASE_FRAME, TOOL_FRAME, gripper=True) as writer:
        for index, (stamp, width) in enumerate(zip(demo.times, demo.gripper_width, strict=True)):
            writer.append(stamp, demo.pose(index), width)


@pytest.fixture(scope="module")
def taught(tmp_path_factory):
    """Shown three times, the first with the keys of `teach`, and trained by its key."""
    with Cell("cell", tmp_path_factory.mktemp("cell")) as cell:
        cell.start_all()
        terminal = cell.terminal()
        try:
            terminal.press("o", "80 mm apart")
            terminal.press("r", "Recording.")
            keys = {"close": b"k", "open": b"o"}
            teacher = bottles.teacher(cell.client.pose())
            cell.person.follow(teacher, lambda key: os.write(terminal.keys, keys[key]))
            terminal.press("s", "Kept")
            for seed in (1, 2):
                record_apart(cell.skills_dir / "stack" / f"demo_00{seed + 1}.csv", seed)
            terminal.press("t", "Its steps are pick, grasp, place, release, leave.")
        finally:
            terminal.close()
        yield cell


@pytest.fixture
def cell(taught):
    """The hand is open above the table, and the bottle where it was taught."""
    client = taught.client
    if taught.processes["executor"].poll() is not None:
        taught.launch("executor")
        client.wait_for(lambda: "Another node" not in client.plan("back").message, "the executor")
    taught.put_bottle(TAUGHT_SPOT if client.pose().position[2] > 0.3 else AWAY)
    assert client.open_hand().success
    if client.pose().position[2] < 0.3:
        above = Pose(np.append(client.pose().position[:2], 0.34), DOWN)
        assert client.move_to(above, speed=4.0).result().success
    if client.pose().distance_to(bottles.REST) > 0.02:
        assert client.move_to(bottles.REST, speed=4.0).result().success
    taught.put_bottle(TAUGHT_SPOT)
    logged = len(taught.log("simulated_arm"))
    yield taught
    taught.set_parameters("sdsrm_sim", hand_connected=True)
    if taught.processes["executor"].poll() is None:
        client.stop()
    for program in taught.processes:
        assert "Traceback" not in taught.log(program)
    assert "reflex" not in taught.log("simulated_arm")[logged:]


def test_what_was_taught_is_listed_described_and_previewed(cell):
    client = cell.client
    for demo in load_demos(cell.skills_dir / "stack"):
        assert demo.gripper_width.min() == pytest.approx(NECK_WIDTH, abs=0.002)
    info, description = client.skills()["stack"], client.describe("stack")
    assert (info.steps, info.demonstrations, info.outdated) == (STEPS, 3, False)
    assert len(description.paths) == 3 and max(description.position_errors) < 0.01
    plan = client.plan_job("stack", {"place": grasp_pose(SLOTS[0])})
    assert [each.step for each in plan.goals] == STEPS[::2]
    assert read_pose(plan.goals[1].goal.pose) == grasp_pose(SLOTS[0])
    assert len(plan.joints) == 7 * len(plan.path.poses) > 0
    assert "Use run_job" in client.execute("stack").result().message


def test_the_job_follows_each_steps_goal_also_one_that_comes_later(cell):
    client = cell.client
    cell.put_bottle(ASIDE)
    run = client.run_job("stack", {"pick": grasp_pose(ASIDE)})
    feedback = run.wait_until(lambda feedback: feedback.progress > 0.0)
    assert (feedback.step, feedback.step_number, feedback.step_count) == ("pick", 1, 5)
    assert client.set_goal(grasp_pose(SLOTS[2]), step="place").success
    assert "Name the step" in client.set_goal(grasp_pose(SLOTS[0])).message
    assert "Step 'place'" in client.set_goal(Pose((0.93, 0.2, 0.2), DOWN), step="place").message
    camera = cell.publisher(PoseStamped, names.GOAL)
    run.wait_until(
        lambda _: camera.publish(stamped(grasp_pose(SLOTS[0]))) or run.feedback.step_number > 2
    )
    cell.assert_placed(run.result(), SLOTS[2])
    assert "No job is under way" in client.set_goal(grasp_pose(SLOTS[2]), step="place").message
    assert_rejected(client.run_job("stack", go_on=True), "nothing to go on with")


def test_a_stopped_job_keeps_the_bottle_and_goes_on_to_the_goal_that_it_had(cell):
    terminal = cell.terminal()
    try:
        run = cell.carrying(place=grasp_pose(SLOTS[0]))
        terminal.press("s", "The arm holds.")
        assert (run.result().outcome, run.result().step) == (Outcome.CANCELED, "place")
        assert read_pose(run.result().goals[1].goal.pose) == grasp_pose(SLOTS[0])
        assert cell.await_offer("place").goals == run.result().goals
        cell.assert_still_holds()
        terminal.press("x", "open the hand")
        terminal.press("o", "which would fall")
        os.write(terminal.keys, b"oo")
        terminal.press("p", "stays as it is")
        client = cell.client
        steps = "[{skill: stack_3}]"
        (cell.skills_dir / "other.job.yaml").write_text(f"version: 1\nsteps: {steps}")
        assert "still holds an object" in client.plan_job("other").message
        (cell.skills_dir / "other.job.yaml").unlink()
        assert_rejected(client.calibrate(), "still holds an object")
        durations = [client.plan_job("stack", go_on=True, speed=s).duration for s in (1.5, 4.0)]
        assert durations[1] == pytest.approx(durations[0], rel=0.02)
        cell.set_parameters(goal_lifetime=0.1)
        assert "give the goal of 'place' again" in client.plan_job("stack", go_on=True).message
        cell.set_parameters(goal_lifetime=60.0)
        terminal.press("n", "The job is done.")
        cell.await_offer("")
        assert np.linalg.norm(cell.bottle() - SLOTS[0].position) < 0.003
    finally:
        terminal.close()


def test_a_grasp_that_finds_nothing(cell):
    cell.put_bottle(AWAY)
    result = cell.client.run_job("stack", speed=2.0).result()
    assert (result.outcome, result.step) == (Outcome.GRASP_FAILED, "grasp")
    assert "'grasp'" in result.message and "closed on nothing" in result.message
    assert cell.client.hand_width() < 0.002
    cell.await_offer("grasp")
    for old, new, step in (("stack", "pile", ""), ("pile", "stack", "grasp")):
        assert cell.client.rename_skill(old, new).success
        cell.await_offer(step)


def test_an_object_that_is_lost_on_the_way(cell):
    run = cell.carrying()
    cell.put_bottle(AWAY)
    result = run.result()
    assert (result.outcome, result.step) == (Outcome.OBJECT_LOST, "place")
    assert "'place'" in result.message and "was lost" in result.message
    cell.wait_for_state(lambda state: state.commanded_wrench.force.z == 0.0)
    assert_rejected(cell.client.run_job("stack", go_on=True), "not in the hand")


def test_a_hand_that_does_not_answer(cell):
    run = cell.carrying()
    cell.set_parameters("sdsrm_sim", hand_connected=False)
    result = run.result()
    assert (result.outcome, result.step) in [(Outcome.HAND_LOST, step) for step in STEPS[2:4]]
    assert "does not answer" in result.message
    assert_rejected(cell.client.run_job("stack", go_on=True), "does not answer")
    with pytest.raises(SdsrmError, match="does not answer"):
        cell.client.open_hand()
    late = cell.client.send(names.MOVE_HAND, command=MoveHand.Goal.OPEN, state_stamp=Time(sec=1))
    assert "does not answer" in late.result().message
    cell.set_parameters("sdsrm_sim", hand_connected=True)
    assert cell.client.hand_width() == pytest.approx(NECK_WIDTH, abs=0.002)


def test_an_executor_that_is_shut_down_drops_nothing_and_the_next_one_drops_the_payload(cell):
    run = cell.carrying()
    cell.processes["executor"].send_signal(signal.SIGINT)
    assert (run.result().outcome, run.result().step) == (Outcome.INTERRUPTED, "place")
    cell.processes["executor"].wait()
    cell.launch("executor")
    cell.assert_still_holds()
    higher = Pose(cell.client.pose().position + np.array([0.0, 0.0, 0.02]), DOWN)
    assert cell.client.move_to(higher).result().success
    cell.assert_still_holds()
    cell.put_bottle(AWAY)
    cell.wait_for_state(lambda state: state.commanded_wrench.force.z == 0.0)
    assert cell.assert_comes_to_rest().distance_to(higher) < 0.004


@pytest.mark.parametrize(
    "text, reason",
    [
        ("version: 1\nsteps: [{skill: stack_1}, {dance: 1}]", "line 2: 'dance' is unknown"),
        ("version: 1\nsteps: [{skill: stack_1}, {skill: lost}]", "'lost' is missing"),
        ("version: 1\nsteps: [{skill: ../skills/../there}]", "outside the job's folder"),
        ("version: 2\nsteps: [{skill: stack_1}]", "newer than this release"),
        ("version: 1\nsteps: !!python/object/apply:os.abort []", "is not plain YAML"),
    ],
)
def test_a_bad_job_file_is_refused_before_anything_moves(taught, text, reason):
    cell = taught
    (cell.skills_dir / "bad.job.yaml").write_text(text)
    assert_rejected(cell.client.run_job("bad"), reason)
    assert reason in cell.client.skills()["bad"].problem


def test_a_job_that_begins_with_a_straight_move_starts_at_its_goal(cell):
    first = "{move_to: {position: [0.33, 0.0, 0.47], quaternion: [1, 0, 0, 0]}}"
    (file := cell.skills_dir / "via.job.yaml").write_text(
        f"version: 1\nsteps: [{first}, {{skill: stack_1}}]"
    )
    waypoint = Pose((0.33, 0.0, 0.47), DOWN)
    assert read_pose(cell.client.skills()["via"].start.pose) == waypoint
    assert cell.client.move_to("via", speed=4.0).result().success
    file.unlink()
    assert cell.client.pose().distance_to(waypoint) < 0.005


def test_a_last_step_that_is_out_of_reach_refuses_the_whole_job(cell):
    goals = {"leave": Pose((0.93, 0.2, 0.2), DOWN)}
    assert_rejected(cell.client.run_job("stack", goals), "Step 'leave'")
    place = cell.client.plan_job("stack", goals).refused_at
    assert place.header.frame_id and place.pose.position.x > 0.7
    assert_rejected(cell.client.run_job("stack", {"drop": bottles.REST}), "pick, place, leave")


def test_the_hand_refuses_what_is_late_or_unclear_and_finishes_what_is_cancelled(cell):
    client, Command = cell.client, MoveHand.Goal
    homing = client.move_hand(Command.HOME)
    assert "still moving" in client.open_hand().message
    homing.cancel()
    assert homing.result().success
    assert client.close_hand().width < 0.002
    late = client.hand_state().stamp
    late.sec = int(time.time()) - 5
    for fields, reason in (
        ({"command": Command.OPEN, "state_stamp": late}, "too late"),
        ({}, "Give CLOSE"),
        ({"command": Command.OPEN, "width": 80}, "Give 0 to 0.3 m"),
    ):
        assert reason in client.send(names.MOVE_HAND, **fields).result().message
    assert client.hand_width() < 0.002
    assert client.home_hand().width == pytest.approx(0.08, abs=0.002)


def test_a_job_is_renamed_and_removed_with_all_that_is_its_own(cell):
    client, before = cell.client, set(cell.skills_dir.iterdir())
    assert "is a step of the job" in client.start_recording("stack_2").message
    assert "is a step of the job" in client.train("stack_2").result().message
    assert "uses 'stack_2'" in client.remove_skill("stack_2").message
    assert client.rename_skill("stack", "pile").success
    assert client.plan_job("pile").success and not client.plan_job("stack").success
    assert "is a step of the job 'pile'" in client.train("stack_2").result().message
    assert client.rename_skill("pile", "stack").success
    removed = cell.skills_dir / client.remove_skill("stack").path
    assert not any(name.startswith("stack") for name in client.skills())
    for entry in removed.iterdir():
        entry.rename(cell.skills_dir / entry.name)
    assert set(cell.skills_dir.iterdir()) == before | {removed.parent}


def test_a_killed_executor_never_opens_the_hand(cell):
    """It comes last, because the middleware lists a killed executor for another 20 s."""
    cell.carrying()
    cell.processes["executor"].kill()
    cell.processes["executor"].wait()
    cell.assert_still_holds()
