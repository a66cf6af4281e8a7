"""Through each real driver: pick and place, and a hand that never lets go. They run in order."""

import os
import signal

import launching  # noqa: F401  It skips this file where there is no ROS.
import pytest
from bottle_job import JOB, BottleJob, Cell, Outcome, prepare
from control_unit.protocol import Mode
from rehearsal import ARMS, Rehearsal

from sdsrm_bringup.drivers import DRIVERS
from sdsrm_bringup.parameters import parameter_file
from sdsrm_core import SdsrmError
from sdsrm_core.robot import franka
from sdsrm_core.sim.scene import offset
from sdsrm_core.sim.tasks.bottles import NECK_WIDTH, TAUGHT_SLOT, TAUGHT_SPOT, grasp_pose
from sdsrm_ros import names
from sdsrm_ros.client import require_success
from sdsrm_ros.demo.person import Person


@pytest.fixture(scope="module", params=ARMS)
def rehearsal(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    # The model's usual friction stands in for a calibration.
    friction = {"friction": list(franka.MODELS[request.param].friction)}
    files = [*prepare(folder / "skills"), parameter_file("sdsrm_controller", friction)]
    # The simulated control unit has no clock of its own, and stalls for longer than an arm may.
    files.append(parameter_file("sdsrm_executor", {"state_timeout": 2.0}))
    with Rehearsal(request.param, folder, scene="bottles") as rehearsal:
        rehearsal.start(files)
        rehearsal.cell = Cell(request.param, rehearsal.client, folder / "skills")
        yield rehearsal


class TestJob(BottleJob):
    @pytest.fixture(autouse=True)
    def _take(self, rehearsal):
        self.rehearsal, self.cell, self.client = rehearsal, rehearsal.cell, rehearsal.client

    def hand_commands(self):
        return [name for name in self.rehearsal.report()["hand_requests"] if name != "connect"]

    def kill(self, program):
        os.kill(self.rehearsal.pid_of(program), signal.SIGKILL)

    def test_5_nothing_has_been_struck(self):
        report = self.rehearsal.report()
        assert (report["strikes"], report["reflexes"]) == ([], [])
        assert "stop" not in report["hand_requests"]

    def test_6_a_move_that_meets_the_bottle_does_not_block_the_next_command(self):
        self.cell.tidy()
        for height in (0.1, 0.0):
            goal = offset(grasp_pose(TAUGHT_SPOT), (0.0, 0.0, -height))
            require_success(self.client.move_to(goal, speed=4.0).result())
        assert "has not finished" in self.client.open_hand(0.01).message
        assert require_success(self.client.open_hand()).width == pytest.approx(0.08, abs=0.001)

    def test_7_the_job_goes_on_after_an_unplugged_hand_and_a_reflex(self):
        rehearsal, client = self.rehearsal, self.client
        run = self.cell.carrying(speed=0.6)
        commands = self.hand_commands()
        rehearsal.plug_hand(False)
        result = run.result()
        assert (result.outcome, result.step) == (Outcome.HAND_LOST, "place"), result.message
        with pytest.raises(SdsrmError, match="does not answer"):
            client.hand_state()  # The driver goes on publishing its last width.
        assert "does not answer" in client.recover().message
        rehearsal.plug_hand(True)
        require_success(client.recover())
        assert rehearsal.log.count("Connecting to robot") == 1

        pusher = Person(client)
        pusher.push([0.0, 0.0, 45.0, 0.0, 0.0, 0.0])
        client.wait_for(lambda: rehearsal.report()["mode"] == Mode.REFLEX, "the reflex")
        pusher.let_go()
        require_success(client.recover())
        self.cell.assert_still_holds()
        assert "holds something of 28 mm" in client.open_hand(0.01).message
        assert self.hand_commands() == commands
        result = client.run_job(JOB, go_on=True).result()
        self.cell.assert_placed(result, TAUGHT_SLOT, "after a lost hand and a reflex")

    def test_8_recovery_of_the_hand_alone_leaves_a_run_alone(self):
        rehearsal, client = self.rehearsal, self.client
        starts = rehearsal.log.count("Connecting to robot")
        run = client.move_to(offset(client.pose(), (0.0, 0.0, -0.1)), speed=0.05)
        run.wait_until(lambda feedback: feedback.progress > 0.0)
        self.kill(f"{DRIVERS[rehearsal.arm].package('gripper')}_node")
        assert client.call(names.RECOVER).message == "The hand answers again."
        assert rehearsal.log.count("Connecting to robot") == starts
        assert not run.done
        run.cancel()
        run.result()

    def test_9_a_killed_node_ctrl_c_and_a_new_launch_leave_the_bottle_in_the_hand(self):
        rehearsal, client = self.rehearsal, self.client
        run = self.cell.carrying(speed=0.6)
        commands = self.hand_commands()
        self.kill("hand")
        assert run.result().outcome == Outcome.HAND_LOST
        client.stop()
        height = self.cell.bottle()[2]
        for _ in range(2):  # The second time, the hand's node is there to hear Ctrl-C.
            assert rehearsal.end() == 0
            before_shutdown = rehearsal.log.partition("ctrl-c")[2].partition("Shutdown request")[0]
            assert "Deactivating controllers: [ sdsrm_controller ]" in before_shutdown
            rehearsal.start()
            client.wait_for(lambda: "The hand answers." in rehearsal.log, "the hand")
        # A new controller does not know of the weight, and sags by 5 mm.
        assert self.cell.bottle()[2] == pytest.approx(height, abs=0.015)
        assert height > 0.03
        assert client.hand_width() == pytest.approx(NECK_WIDTH, abs=0.001)
        assert self.hand_commands() == commands
