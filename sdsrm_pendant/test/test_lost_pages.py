"""What a page has begun ends with it."""

import signal
import time
from functools import partial

from cell import SLOW, paused, running_pendant
from wire import SLOW_RUN, Wire, eventually

from sdsrm_msgs.msg import ImpedanceState as State
from sdsrm_ros import names


def seconds_until_stopped(cell, pendant, **silence):
    with Wire(pendant) as wire:
        wire.start_run()
        seconds = cell.seconds_until_it_stops(partial(vars(wire).update, silence))
        eventually(lambda: not wire.is_open)
    return seconds


def test_a_cut_line_stops_its_run_within_a_second_and_is_not_heard_again(cell, pendant):
    assert seconds_until_stopped(cell, pendant, answers_pings=False, answers_frames=False) < 1.0
    with Wire(pendant) as wire:
        wire.wait_for_news("lost its connection")


def test_a_page_that_hangs_stops_its_run(cell, pendant):
    assert seconds_until_stopped(cell, pendant, answers_frames=False) < 3.0


def test_a_pages_silence_counts_in_the_time_of_a_simulated_world(cell, wire):
    eventually(lambda: wire.view["simulated"])
    with paused(cell.processes["simulated_arm"]):
        wire.answers_pings = wire.answers_frames = False
        time.sleep(1.0)
        assert wire.is_open
        eventually(lambda: not wire.is_open)


def test_a_request_that_has_waited_for_a_stalled_pendant_is_not_carried_out(cell):
    as_for_a_real_arm = ("-r", f"{names.PUSH}:=elsewhere")
    with running_pendant(cell.namespace, *as_for_a_real_arm) as pendant, Wire(pendant) as wire:
        with paused(pendant.process):
            wire.send(("free", {}))
            time.sleep(2.1)
        assert cell.modes_during(0.5) == {State.HOLDING}
        eventually(lambda: not wire.is_open)


def test_a_page_that_closes_as_it_asks_for_a_run_leaves_nothing_moving(cell, pendant, wire):
    wire.ask("free")  # The run must first make the arm hold, and its page goes meanwhile.
    with Wire(pendant) as second, paused(cell.processes["executor"]):
        second.send(("run", {"request": SLOW_RUN}))
        second.close()
    wire.wait_for_news("not begun")
    assert cell.modes_during(0.3) == {State.HOLDING}


def test_a_page_that_only_watches_stops_nothing(cell, pendant, wire):
    wire.start_run()
    cell.wait_for_mode(State.TRACKING)
    Wire(pendant).close()
    cell.assert_run_lasts(0.7)


def test_a_page_that_once_freed_the_arm_does_not_stop_anothers_run(cell, wire):
    wire.ask("free")
    eventually(lambda: wire.view["status"]["kind"] == "free")
    cell.client.set_guiding(False)
    eventually(lambda: wire.view["status"]["kind"] == "holding")
    run = cell.client.execute("there", speed=SLOW)
    cell.wait_for_mode(State.TRACKING)
    wire.close()
    cell.assert_run_lasts(0.7)
    run.give_up()


def test_a_page_that_closes_while_it_records_leaves_the_arm_holding_and_the_file(cell, wire):
    wire.send(("record", {"name": "cut_short"}))
    eventually(lambda: wire.view["status"]["kind"] == "recording")
    assert cell.modes_during(0.3) == {State.GUIDING}
    wire.close()
    cell.wait_until_it_holds()
    cell.client.wait_for(
        lambda: cell.client.rename_skill("cut_short", "ended").success, "its end", 5
    )
    assert cell.client.skills()["ended"].recordings == 1
    cell.client.remove_skill("ended")


def test_ctrl_c_on_the_pendant_leaves_the_arm_holding(cell):
    with running_pendant(cell.namespace) as pendant, Wire(pendant) as wire:
        wire.ask("free")
        cell.wait_for_mode(State.GUIDING)
        pendant.process.send_signal(signal.SIGINT)
        assert pendant.process.wait(20) == 0
    cell.wait_until_it_holds()


def test_a_killed_pendant_stops_its_run(cell):
    with running_pendant(cell.namespace) as pendant, Wire(pendant) as wire:
        wire.start_run()
        assert cell.seconds_until_it_stops(pendant.process.kill) < 5.0
