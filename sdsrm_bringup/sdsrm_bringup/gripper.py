"""The file that says how to work a gripper of the user's own."""

from pathlib import Path
from typing import Any

from sdsrm_core.typed import open_typed
from sdsrm_ros.hand.settings import HandSettings


def read_gripper(file: Path) -> dict[str, Any]:
    """The parameters of the node sdsrm_hand, from a YAML file as docs/real-arm.md describes it."""
    with open_typed(file) as content:
        HandSettings.checked(content)
    return {name: value for name, value in content.items() if value is not None}
