"""Checking ROS parameter files against the declarations. This needs no ROS.

ROS ignores a heading that fits no node and a key that no node declares. A misspelt safety limit
would then go unused.
"""

import difflib
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from sdsrm_core import SdsrmError
from sdsrm_core.typed import Field, Mapping, located, open_typed, unknown_key

PARAMETERS_KEY = "ros__parameters"
_PREFIX = "sdsrm"
# These are similarities from 0 to 1. One wrong letter in a name leaves more than this.
_MISSPELT_PREFIX = 0.75
_MISSPELT_NAME = 0.85
_MIN_DISTINCTIVE_LENGTH = 8  # letters. Other nodes have `topics` and `joints`, which are no slips.
OF_EVERY_NODE = ("use_sim_time", "start_type_description_service", "qos_overrides")


class Section(NamedTuple):
    """What stands under one heading. `path` is the whole name, and `key` its last part as typed."""

    path: str
    parent: Mapping
    key: str

    @property
    def node(self) -> str:
        return self.path.rpartition("/")[2]

    def entries(self) -> Iterator[tuple[str, Mapping, str]]:
        """Each parameter's dotted name, with the mapping and the key that hold its value."""
        content = self.parent[self.key]
        return _flattened(content.get(PARAMETERS_KEY) if isinstance(content, Mapping) else None)

    def check_form(self) -> None:
        """Refuse what would end every node at its start, with the words of ROS's parser."""
        content = self.parent[self.key]
        if self.path == PARAMETERS_KEY:
            raise SdsrmError(f"{PARAMETERS_KEY} needs a heading above it, as in /**/NODE.")
        for key, value in content.items() if isinstance(content, Mapping) else [(None, content)]:
            is_inner_node = isinstance(value, Mapping) and PARAMETERS_KEY in value
            is_parameters = key == PARAMETERS_KEY and isinstance(value, Mapping | None)
            with located(content, key):
                if not (is_parameters or (is_inner_node and _PREFIX not in self.node)):
                    raise SdsrmError(f"Put all that is under {self.path} in {PARAMETERS_KEY}.")
        for name, mapping, key in self.entries():
            with located(mapping, key):
                value = mapping[key]
                if isinstance(value, list) and {int, float} <= set(map(type, value)):
                    raise SdsrmError(f"{name} mixes whole numbers and others. Write 1 as 1.0.")

    def check(self, fields: dict[str, Field], others: Collection[str] = ()) -> None:
        """Refuse a wrong value, and a key that is not in `fields` nor begins as one of `others`."""
        seen = set()
        for name, mapping, key in self.entries():
            with located(mapping, key):
                if name in seen:
                    raise SdsrmError(f"{name!r} is given twice. Keep one.")
                seen.add(name)
                if name in fields:
                    fields[name].read(name, mapping[key])
                elif name.partition(".")[0] not in (*OF_EVERY_NODE, *others):
                    raise unknown_key(name, fields)


def check_for_node(
    file: str, node: str, fields: dict[str, Field], nodes: dict[str, dict[str, Field]]
) -> None:
    """Check what a file gives `node`, or was meant to. It may have been renamed."""
    with open_typed(file) as content:
        for section in sections(content):
            with located(section.parent, section.key):
                if section.node == node:
                    section.check(fields)
                elif meant_node(section, nodes) == node:
                    raise SdsrmError(f"No node is called {section.node!r}. Did you mean {node}?")
                elif "*" in section.node:
                    check_shared(section, nodes)


def sections(content: Mapping, namespace: str = "") -> Iterator[Section]:
    """A heading may also be a namespace, with its nodes nested under it."""
    for key, below in content.items():
        path = f"{namespace}/{key}" if namespace else key
        is_namespace = isinstance(below, Mapping) and PARAMETERS_KEY not in below
        inner = list(sections(below, path)) if is_namespace else []
        has_nodes = any(isinstance(s.parent[s.key], Mapping) and any(s.entries()) for s in inner)
        yield from inner if has_nodes else [Section(path, content, key)]


def meant_node(section: Section, nodes: dict[str, dict[str, Field]]) -> str | None:
    """Which of `nodes` a heading names, rightly or with a slip. None for anybody else's node."""
    name = section.node.lower().replace("-", "_")
    if (whole := f"{_PREFIX}_{name}") in nodes:
        # rosbag2 has a node called recorder too.
        return whole if any(entry[0] in nodes[whole] for entry in section.entries()) else None
    if not difflib.get_close_matches(name[: len(_PREFIX)], [_PREFIX], 1, _MISSPELT_PREFIX):
        return None
    return next(iter(difflib.get_close_matches(name, nodes, 1, _MISSPELT_NAME)), None)


def refuse_misspelt(name: str, nodes: dict[str, dict[str, Field]]) -> None:
    """For a parameter that is given to any node: only one that is nearly ours is surely wrong."""
    known = {key for fields in nodes.values() for key in fields}
    distinctive = [key for key in known if len(key) >= _MIN_DISTINCTIVE_LENGTH]
    if name not in known and difflib.get_close_matches(name[:99], distinctive, 1, _MISSPELT_NAME):
        raise unknown_key(name, known)


def check_shared(section: Section, nodes: dict[str, dict[str, Field]]) -> None:
    """Check a section for all nodes. Each node judges the values that it takes from it."""
    for name, mapping, key in section.entries():
        with located(mapping, key):
            refuse_misspelt(name, nodes)


def _flattened(parameters: Any, prefix: str = "") -> Iterator[tuple[str, Mapping, str]]:
    for key, value in parameters.items() if isinstance(parameters, Mapping) else ():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, parameters, key
