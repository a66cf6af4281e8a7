"""What the nodes say once a real arm's launch reports a reflex."""

from rig import Outcome, assert_rejected
from std_msgs.msg import String

from sdsrm_core import load_demos
from sdsrm_ros import names

REFLEX = "The arm stopped by reflex: cartesian_reflex. Free the arm, then call recover."


def test_a_reflex_is_named_by_the_run_the_recording_and_each_refusal(rig):
    client = rig.client
    faults = client.node.create_publisher(String, names.FAULT, names.LATCHED)
    try:
        run = rig.slow_run()
        faults.publish(String(data=REFLEX))
        assert run.result().outcome == Outcome.ARM_LOST
        assert REFLEX in run.result().message
        assert_rejected(client.execute("there"), REFLEX)
        client.wait_for(lambda: client.start_recording("struck").message == REFLEX, "a refusal")

        faults.publish(String())
        client.wait_for(lambda: client.start_recording("struck").success, "the recovery")
        rig.let_pass(0.2)
        faults.publish(String(data=REFLEX))
        client.wait_for(lambda: f"cut short. {REFLEX}" in rig.log("recorder"), "the recorder")
        response = client.stop_recording()
        assert REFLEX in response.message
        assert load_demos([response.path])[0].duration > 0.0
    finally:
        faults.publish(String())
    client.set_guiding(False)
    rig.assert_goes_on(rig.first_slow_run())
