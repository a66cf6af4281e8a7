"""Parameter files: the user's, which are checked, and those that a launch writes for itself."""

import atexit
import secrets
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from sdsrm_bringup import controller_parameters, start_settings
from sdsrm_core import SdsrmError
from sdsrm_core.typed import located, open_typed
from sdsrm_ros import parameters
from sdsrm_ros.parameter_files import Section, check_shared, meant_node, sections

NODES = parameters.NODES | {
    "sdsrm_controller": controller_parameters.PARAMETERS,
    "sdsrm_start_arm": start_settings.PARAMETERS,
}
_HEADINGS = [f"/**/{node}" for node in sorted(NODES)]
# The controller manager drops any argument with one of these, and then cannot load a controller.
_WORDS_OF_REMAPPINGS = ("__ns", "__node", "robot_description")


def checked_files(argument: str) -> list[Path]:
    """The files in a list with commas. Each is checked before any process starts."""
    files = [Path(name.strip()).expanduser().absolute() for name in argument.split(",") if name]
    for file in files:
        with open_typed(file) as content:
            if not content:
                raise SdsrmError("holds no parameters. See docs/launch.md for an example.")
            for section in sections(content):
                with located(section.parent, section.key):
                    _check(section)
                    section.check_form()
    return list(map(_fit_for_manager, files))


def last_value(files: Iterable[Path], node: str, name: str, default: Any) -> Any:
    """The value that checked `files` give one parameter of `node`."""
    for file in files:
        with open_typed(file) as content:
            if section := content.get(f"/**/{node}"):
                default = (section["ros__parameters"] or {}).get(name, default)
    return default


def parameter_file(node: str, values: dict[str, Any]) -> Path:
    """A file that gives `values` to `node`, in whatever namespace."""
    content = {f"/**/{node}": {"ros__parameters": values}}
    return temporary_file(f"{node}.yaml", yaml.safe_dump(content))


def temporary_file(name: str, text: str) -> Path:
    """A file that lasts as long as the launch."""
    # mkdtemp's names have underscores, and so now and then one of `_WORDS_OF_REMAPPINGS`.
    folder = Path(tempfile.gettempdir(), f"sdsrm_{secrets.token_hex(8)}")
    folder.mkdir(mode=0o700)
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    (folder / name).write_text(text)
    return folder / name


def _fit_for_manager(file: Path) -> Path:
    if any(word in str(file) for word in _WORDS_OF_REMAPPINGS):
        return temporary_file("parameters.yaml", file.read_text())
    return file


def _check(section: Section) -> None:
    is_under_namespace = section.node in NODES and section.path != section.key
    if section.path in _HEADINGS or is_under_namespace:
        others = controller_parameters.OF_EVERY_CONTROLLER * (section.node == "sdsrm_controller")
        section.check(NODES[section.node], others)
    elif node := meant_node(section, NODES):
        raise SdsrmError(f"The heading {section.path!r} fits no node. Did you mean /**/{node}?")
    elif "sdsrm" in section.node:
        raise SdsrmError(f"The heading {section.path!r} is not one of: {', '.join(_HEADINGS)}.")
    elif "*" in section.node:
        check_shared(section, NODES)
