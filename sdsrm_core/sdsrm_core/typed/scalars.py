"""What an unquoted word of YAML means.

This is YAML 1.1, as PyYAML and ROS read it, with two changes. -.02 and 5e-3 are numbers. 040 and
1:30 stay text, since few who type them mean 32 and 90. Only a wait takes the latter.
"""

import math
import re

_WORDS = {
    **dict.fromkeys(("", "~", "null")),
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **{".inf": math.inf, "+.inf": math.inf, "-.inf": -math.inf, ".nan": math.nan},
}
_DIGITS = r"\d+(?:_\d+)*"
# With one digit after the zeros, octal and decimal agree.
_INTEGER = re.compile(r"[-+]?(?:0*\d|[1-9]\d*(?:_\d+)*)", re.ASCII)
_HEXADECIMAL = re.compile(r"[-+]?0x[0-9a-fA-F]+")
_FLOAT = re.compile(
    rf"[-+]?(?:(?:{_DIGITS}\.(?:{_DIGITS})?|\.{_DIGITS})(?:e[-+]?\d+)?|\d+e[-+]?\d+)",
    re.ASCII | re.IGNORECASE,
)
_MAX_NUMBER_LENGTH = 100  # characters. Python refuses to convert very long integers.


def meaning(word: str) -> object:
    """None, a bool, an int, a float, or else `word` itself."""
    if len(word) > _MAX_NUMBER_LENGTH:
        return word
    if _FLOAT.fullmatch(word):
        return float(word)
    if _INTEGER.fullmatch(word):
        return int(word)
    if _HEXADECIMAL.fullmatch(word):
        return int(word, 16)
    is_usual_case = word in (word.lower(), word.upper(), word.title(), ".NaN")
    return _WORDS.get(word.lower(), word) if is_usual_case else word
