"""The one reader of all that people type: jobs, obstacles, tools, grippers and parameters.

Each kind of file declares its keys as `Field`s, with their units and plausible ranges:

    with open_typed(path) as content:
        values = read_keys(content, {"mass": Number(0.0, 5.0, "kg")})
"""

from sdsrm_core.typed.document import Mapping, cached, located, open_typed
from sdsrm_core.typed.fields import (
    POSITION,
    QUATERNION,
    Anything,
    Choice,
    Field,
    Flag,
    Integer,
    Items,
    Number,
    Positive,
    Record,
    Text,
    check_keys,
    read_keys,
    unknown_key,
)

__all__ = [
    "POSITION",
    "QUATERNION",
    "Anything",
    "Choice",
    "Field",
    "Flag",
    "Integer",
    "Items",
    "Mapping",
    "Number",
    "Positive",
    "Record",
    "Text",
    "cached",
    "check_keys",
    "located",
    "open_typed",
    "read_keys",
    "unknown_key",
]
