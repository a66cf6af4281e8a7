"""What the pendant does and refuses, whatever its page sends."""

from cell import DOWN, SLOW, THERE, paused, running_pendant
from geometry_msgs.msg import WrenchStamped
from wire import SLOW_RUN, Wire, eventually

from sdsrm_msgs.msg import ImpedanceCommand
from sdsrm_msgs.msg import ImpedanceState as State
from sdsrm_pendant.request import RunRequest
from sdsrm_ros import names
from sdsrm_ros.arm import compensates_payload
from sdsrm_ros.conversions import read_wrench

ASIDE = [0.35, -0.1, 0.45, *DOWN]


def test_stop_ends_a_run_that_somebody_else_began(cell, wire):
    run = cell.client.execute("there", speed=SLOW)
    cell.wait_for_mode(State.TRACKING)
    wire.ask("stop")
    assert cell.client.state().mode == State.HOLDING
    assert run.result().outcome == run.result().CANCELED


def test_a_stop_right_behind_a_run_keeps_it_from_beginning(cell, wire):
    wire.ask("free")  # The run must first make the arm hold, and the stop comes meanwhile.
    log = cell.log("executor")
    with paused(cell.processes["executor"]):
        stop = wire.send(("run", {"request": SLOW_RUN}), ("stop", {}))
    wire.answer(stop)
    assert cell.modes_during(0.5) == {State.HOLDING}
    assert cell.log("executor") == log  # It logs the end of every request.


def test_a_stop_right_behind_a_recording_leaves_the_arm_holding(cell, wire):
    wire.answer(wire.send(("record", {"name": "hasty"}), ("discard", {})))
    assert cell.modes_during(0.5) == {State.HOLDING}
    assert "Nothing is being recorded" in cell.client.stop_recording().message


def test_stop_does_not_wait_for_a_node_that_hangs(cell, wire):
    cell.client.set_guiding(True)
    with paused(cell.processes["recorder"]):
        wire.send(("record", {"name": "hung"}), ("discard", {}))
        assert State.HOLDING in cell.modes_during(1.0)
    wire.wait_for_news("The arm holds")


def test_a_recording_that_is_ended_elsewhere_is_reported(cell, wire):
    wire.send(("record", {"name": "hasty"}))
    eventually(lambda: wire.view["status"]["kind"] == "recording")
    cell.client.stop_recording(discard=True)
    wire.wait_for_news("Nothing is being recorded")


def test_a_run_does_not_take_an_arm_that_somebody_else_has_freed(cell, wire):
    cell.client.set_guiding(True)
    cell.wait_for_mode(State.GUIDING)
    wire.send(("run", {"request": SLOW_RUN}))
    assert cell.modes_during(1.0) == {State.GUIDING}
    wire.wait_for_news("guid")


def test_a_moving_arm_is_not_freed_and_its_hand_not_opened(cell, wire):
    run = cell.client.execute("there", speed=SLOW)
    eventually(lambda: wire.view["status"]["kind"] == "moving")
    wire.ask("free")
    wire.wait_for_news("The arm is following commands")
    wire.ask("open_hand", is_sure=True)
    wire.wait_for_news("may carry something")
    cell.assert_run_lasts(0.2)
    run.give_up()


def test_a_hand_with_a_payload_opens_only_for_a_person_who_is_sure(cell, wire):
    client = cell.client
    wire.ask("close_hand")
    state = client.state()
    command = ImpedanceCommand(
        pose=state.reference,
        linear_stiffness=state.linear_stiffness,
        angular_stiffness=state.angular_stiffness,
    )
    command.header.frame_id, command.wrench.force.z = state.header.frame_id, 2.0
    commands = client.node.create_publisher(ImpedanceCommand, names.COMMAND, names.best_effort())
    cell.wait(lambda state: commands.publish(command) or compensates_payload(state))
    eventually(lambda: commands.publish(command) or wire.view["status"]["kind"] == "moving")
    client.node.destroy_publisher(commands)
    cell.wait_until_it_holds()
    eventually(lambda: wire.view["status"]["kind"] == "holding")
    assert wire.ask("open_hand") == "ask"
    assert client.hand_width() < 0.002
    assert wire.ask("open_hand", is_sure=True) == "done"
    assert client.hand_width() > 0.07


def test_a_second_page_cannot_take_the_place_of_a_run(cell, pendant, wire):
    wire.start_run()
    with Wire(pendant) as second:
        second.ask("go_to_start", name="there")
        second.wait_for_news("The arm is busy")
    assert cell.seconds_until_it_stops(wire.close) < 1.0


def test_a_goal_that_no_run_takes_does_not_wait_for_the_next(cell, wire):
    """As happens when a run ends in mid-drag. A move to the start takes no goal either."""
    cell.client.move_to(THERE, speed=4.0).result()
    wire.send(("go_to_start", {"name": "there"}))
    eventually(lambda: "Going to the start" in wire.view["status"]["words"])
    assert wire.ask("steer", step="", pose=ASIDE) is False
    wire.ask("stop")
    assert cell.client.plan("there").goal_source == "taught"


def test_a_run_of_somebody_elses_takes_no_goal_from_a_page(cell, wire):
    run = cell.client.execute("there", speed=SLOW)
    cell.wait_for_mode(State.TRACKING)
    assert wire.ask("steer", step="", pose=ASIDE) is False
    run.give_up()
    assert run.result().goal_source == "taught"


def test_the_pull_acts_only_on_a_free_arm_and_is_taken_back(cell, wire):
    client, pushes = cell.client, []
    listener = client.node.create_subscription(
        WrenchStamped, names.PUSH, lambda push: pushes.append(any(read_wrench(push.wrench))), 1
    )
    wire.ask("free")
    wire.ask("pull", pose=ASIDE)
    client.wait_for(lambda: any(pushes), "the pull")
    client.set_guiding(False)
    client.wait_for(lambda: not pushes[-1], "its end", 5)
    pushes.clear()
    wire.ask("pull", pose=ASIDE)
    cell.modes_during(0.3)
    assert not any(pushes)
    client.node.destroy_subscription(listener)


def test_an_arm_is_simulated_only_if_the_simulator_takes_the_pull(cell):
    node = cell.client.node
    bag = node.create_subscription(WrenchStamped, "elsewhere", lambda _: None, 1)
    remapping = ("-r", f"{names.PUSH}:=elsewhere")
    with running_pendant(cell.namespace, *remapping) as pendant:
        cell.client.wait_for(bag.get_publisher_count, "the pendant")
        with Wire(pendant) as wire:
            assert not wire.view["simulated"]
    node.destroy_subscription(bag)


def test_going_on_names_the_step_that_the_page_shows():
    _, fields = RunRequest("stack", 1.0, {}, is_job=True, go_on=True, from_step="leave").to_run()
    assert (fields["go_on"], fields["from_step"]) == (True, "leave")


def test_bad_requests_move_nothing_and_get_words(cell, wire):
    nan = float("nan")
    for command, fields, words in [
        ("calibrate", {}, "does not know"),
        ("free", {"force": 1}, "does not know"),
        ("record", {"name": "../up"}, "not a skill name"),
        ("record", {"name": 5}, "Give text"),
        ("run", {"request": None}, "no request"),
        ("run", {"request": SLOW_RUN | {"speed": "fast"}}, "Give a number"),
        ("run", {"request": SLOW_RUN | {"speed": nan}}, "speed"),
        ("run", {"request": SLOW_RUN | {"goals": {"": [nan] * 7}}}, "finite"),
        ("run", {"request": SLOW_RUN | {"goals": {"": "there"}}}, "seven numbers"),
        ("run", {"request": SLOW_RUN | {"goals": {"typo": ASIDE}}}, "no step"),
        ("run", {"request": SLOW_RUN | {"name": "absent"}}, "absent"),
        ("pull", {"pose": ["a"] * 7}, "position"),
    ]:
        count = wire.view["news"]["count"]
        wire.ask(command, **fields)
        eventually(lambda count=count: wire.view["news"]["count"] > count)
        wire.wait_for_news(words)
        assert wire.view["news"]["tone"] == "bad"
    assert cell.modes_during(0.1) == {State.HOLDING}
    wire.send_text("no JSON")
    eventually(lambda: not wire.is_open)
