"""What the tests do with a real libfranka. Both wheels cannot be loaded in one process."""

import itertools

ADDRESS = "127.0.0.1"
PACKAGES = {"panda": "panda_py", "fr3": "pylibfranka"}


class LibfrankaClient:
    def __init__(self, model):
        if model == "panda":
            from panda_py import libfranka as library
        else:
            import pylibfranka as library
        self._library, self._robot, self._hand = library, None, None

    def connect(self):
        self._robot = self._library.Robot(ADDRESS, self._library.RealtimeConfig.kIgnore)
        self._robot.load_model()

    def connect_hand(self):
        self._hand = self._library.Gripper(ADDRESS)

    def state(self):
        state = self._robot.read_once()
        return {"q": state.q, "tau_J": state.tau_J, "mode": int(state.robot_mode)}

    def hand_state(self):
        state = self._hand.read_once()
        return state.width, state.is_grasped

    def arm_does(self, method, *arguments):
        getattr(self._robot, method)(*arguments)

    def hand_does(self, method, *arguments):
        return getattr(self._hand, method)(*arguments)

    def apply(self, torques, cycles, step=0.9, meanwhile=None):
        """Ramp to `torques` (7,) by `step` Nm a cycle. `meanwhile` is for `arm_does`."""
        count = itertools.count(1)

        def command(state, _=None):
            if (cycle := next(count)) == 10 and meanwhile:
                self.arm_does(*meanwhile)
            ramped = [
                min(max(wanted, last - step), last + step)
                for wanted, last in zip(torques, state.tau_J_d, strict=True)
            ]
            result = self._library.Torques(ramped)
            result.motion_finished = cycle >= cycles
            return result

        if hasattr(self._robot, "control"):
            self._robot.control(command, limit_rate=False, cutoff_frequency=1000.0)
            return
        control, finished = self._robot.start_torque_control(), False
        while not finished:
            control.writeOnce(result := command(control.readOnce()[0]))
            finished = result.motion_finished


def serve(model, pipe):
    """Carry out the calls that come through `pipe`, and send back each result or error."""
    client = LibfrankaClient(model)
    while True:
        method, arguments, options = pipe.recv()
        try:
            pipe.send((getattr(client, method)(*arguments, **options), None))
        except Exception as error:
            pipe.send((None, str(error)))
