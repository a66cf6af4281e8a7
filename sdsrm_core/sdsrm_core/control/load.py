"""The warning that a freed arm will stop compensating a payload."""

# N. Uncompensated friction may leave this much in the spring.
MIN_UNMODELLED_LIFT = 2.5
# N. Less than this does not move an arm against its friction.
MIN_LIFT = 0.5


def load_warning(commanded_lift: float, unmodelled_lift: float) -> str:
    """Why a freed arm may drift, or "". The plugin has the same words.

    Args:
        commanded_lift: The upward force of the commanded wrench, in N.
        unmodelled_lift: The upward force that the arm needs beyond that to stay where it is.
    """
    is_unmodelled = abs(unmodelled_lift) > MIN_UNMODELLED_LIFT
    lift = commanded_lift + (unmodelled_lift if is_unmodelled else 0.0)
    if abs(lift) <= MIN_LIFT:
        return ""
    cause = (
        "If nobody was touching it, its configured load is wrong. Calibrate to measure it."
        if is_unmodelled
        else "A free arm does not compensate the object in its gripper."
    )
    drift = "sink" if lift > 0.0 else "rise"
    return f"Hold it, for it may {drift}: it was compensating {abs(lift):.0f} N. {cause}"
