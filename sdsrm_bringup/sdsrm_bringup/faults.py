"""Turns the driver's log into a cause and a cure.

Neither driver publishes why the arm stopped or refused: it only logs libfranka's exception.
"""

import re

_REFLEX = re.compile(r'aborted by reflex! \["(.*)"\]')
_REFLEX_MEANINGS = {
    "cartesian_reflex": "the tool met more force than collision.force allows",
    "joint_reflex": "a joint met more torque than collision.torque allows",
    "joint_position_limits_violation": "a joint reached its stop",
    "joint_velocity_violation": "a joint moved too fast",
    "cartesian_velocity_violation": "the tool moved too fast",
    "self_collision_avoidance_violation": "the arm came too near itself",
    "tau_J_range_violation": "a joint's torque passed its limit",
    "controller_torque_discontinuity": "a torque changed too fast",
    "communication_constraints_violation": "commands came late; check the kernel and the network",
}

UNREACHABLE = (
    "The arm does not answer. Check robot_ip and the cable, and activate FCI in Desk's menu."
)

# The first pattern that a line contains explains it.
_EXPLANATIONS = {
    r"Connection to FCI refused": "FCI is off. Activate it in Desk's menu.",
    r"Connection (timeout|error)|Host not found|No address found": UNREACHABLE,
    r"Incompatible library version": (
        "The driver does not fit the arm's firmware. "
        "Check arm:=, and the versions in docs/real-arm.md."
    ),
    r'User Stop pressed|\("User stopped"\)': "The user stop is pressed. Release it.",
    r'\("Guiding"\)': "The arm is in its own guiding mode. Let go of its buttons.",
    r"open the brakes": "The joints are locked. Unlock them in Desk.",
    r"activated safety function": "A safety function stops the arm. Desk shows which; clear it.",
    r"manual error recovery required": "The arm cannot clear its error. Follow the steps in Desk.",
    r"Set Load command rejected: invalid argument": (
        "The arm refused the load. Correct the mass, center_of_mass and inertia of the tool and "
        "the payload, in kg, m and kg m²."
    ),
    r"Set Collision Behavior command rejected: invalid argument": (
        "The arm refused the collision thresholds. Correct collision.force and collision.torque."
    ),
    r"unable to set realtime scheduling": (
        "The driver may not use real-time priority. Raise rtprio to 99 in "
        "/etc/security/limits.conf, and log in again."
    ),
    r"franka: (UDP|TCP|server closed connection)": (
        "The connection to the arm was lost. Check the cable, and in Desk that FCI is active."
    ),
}

# libfranka's words for the end of a motion, and the controller manager's for a failed cycle.
_STOP = re.compile(
    r"Move command (aborted|preempted)|thrown during (read|write)|Deactivating .* in an error"
)


def explanation(line: str) -> str | None:
    """The cause and the cure, in whole sentences, if `line` tells of a known fault."""
    if reflex := _REFLEX.search(line):
        reasons = [
            f"{name} ({_REFLEX_MEANINGS[name]})" if name in _REFLEX_MEANINGS else name
            for name in reflex[1].split('", "')
        ]
        return f"The arm stopped by reflex: {', '.join(reasons)}. Free the arm."
    return next((text for key, text in _EXPLANATIONS.items() if re.search(key, line)), None)


def stop_explanation(line: str) -> str | None:
    """Likewise, but only if `line` says that torque control has ended, for any reason."""
    if not _STOP.search(line):
        return None
    return explanation(line) or f"Torque control has ended. {quotation(line)}"


def quotation(line: str) -> str:
    """A line of the log as a sentence, without its colours, level and time."""
    words = re.sub(r"\x1b\[[\d;]*m|\[[A-Z]+\] \[[\d.]+\] ", "", line)
    return f'The driver said: "{words.strip()}".'
