"""The columns that an option such as --position-from names."""

import re

from sdsrm_core.demos.readers.columns import ColumnGroup, Columns
from sdsrm_core.demos.readers.names import key_of, listed
from sdsrm_core.demos.readers.options import NoPoseError, Question, flag
from sdsrm_core.demos.readers.search.takes import Take

_NUMBERS = re.compile(r"(?:(?P<array>.*):)?(?P<first>\d{1,4})(?:-(?P<last>\d{1,4}))?")


class NotFoundError(NoPoseError):
    """An option names what the file does not hold."""


def select(take: Take, keyword: str, text: str) -> Columns:
    """By a name, by names with commas between, or by numbers from 1: `2-4`, or `pose:1-3`."""
    if found := _by_name(take, keyword, text):
        return found
    columns: Columns = ()
    for part in map(str.strip, text.split(",")):
        numbers = _NUMBERS.fullmatch(part)
        found = _by_name(take, keyword, part) or (
            _by_number(take, keyword, numbers) if numbers else ()
        )
        if not found:
            raise NotFoundError(
                f"{take.source}: has no {part!r} for {flag(keyword)} ({keyword}= in Python).",
                **{keyword: None},
            )
        columns += found
    return columns


def selector(take: Take, columns: Columns) -> str:
    """The text that selects `columns`."""
    fields = [field for field in take.fields if set(field.columns) & set(columns)]
    name = fields[0].name.text
    if (
        name
        and fields[0].columns == columns
        and [f.name.text for f in take.fields].count(name) == 1
    ):
        return name
    if len(fields) == 1 and len(fields[0].columns) > 1:
        among = list(fields[0].columns)
        prefix = f"{fields[0].name.text}:" if len(_tables(take)) > 1 else ""
    else:
        names, prefix = [column.name.text for column in take.columns], ""
        if all(
            names.count(c.name.text) == 1 and re.fullmatch("[^,]+", c.name.text) for c in columns
        ):
            return ",".join(column.name.text for column in columns)
        among = take.columns
    numbers = [among.index(column) + 1 for column in columns]
    if len(numbers) > 1 and numbers == [*range(numbers[0], numbers[-1] + 1)]:
        return f"{prefix}{numbers[0]}-{numbers[-1]}"
    return ",".join(f"{prefix}{number}" for number in numbers)


def read_from(take: Take, noun: str, columns: Columns) -> str:
    """The note that says where something was found."""
    return f"read the {noun} from {selector(take, columns)!r}"


def _by_name(take: Take, keyword: str, text: str) -> Columns:
    """The closest kind of match wins: the whole name, then its end, then any spelling."""
    stems: dict[str, Columns] = {}
    for column in take.columns:
        if column.name.axis and column.index is None:
            stems[column.name.stem] = (*stems.get(column.name.stem, ()), column)
    arrays = [(field.name.text, field.columns) for field in take.fields if field.shape]
    paths = [(columns[0].array.name, columns) for _, columns in arrays]
    parts = [(column.name.text, (column,)) for column in take.columns]
    key = key_of(text) if not _NUMBERS.fullmatch(text) else None
    for matches in (
        [entry for entry in arrays if entry[0] == text],
        [entry for entry in paths if f"/{entry[0]}".endswith(f"/{text.lstrip('/')}") and key],
        [entry for entry in parts if entry[0] == text],
        [entry for entry in arrays if key in (key_of(entry[0]), entry[1][0].name.key)],
        [entry for entry in stems.items() if entry[0] == key and len(entry[1]) > 1],
        [entry for entry in arrays if key and key_of(entry[0]).endswith(f"_{key}")],
        [entry for entry in stems.items() if key and entry[0].endswith(f"_{key}")],
    ):
        matches = [entry for entry in matches if "next_obs" not in entry[0]] or matches
        if len(matches) > 1:
            raise Question(
                f"{take.source}: {text!r} may mean {listed([name for name, _ in matches])}. "
                f"Give {flag(keyword)} more of the name, or the columns' numbers.",
                **{keyword: selector(take, matches[0][1])},
            )
        if matches:
            return matches[0][1]
    return ()


def _tables(take: Take) -> list[ColumnGroup]:
    return [field for field in take.series if len(field.columns) > 1]


def _by_number(take: Take, keyword: str, numbers: re.Match[str]) -> Columns:
    first, last = int(numbers["first"]), int(numbers["last"] or numbers["first"])
    tables = _tables(take)
    if numbers["array"]:
        among = _by_name(take, keyword, numbers["array"])
    elif len(tables) > 1:
        wide = [table for table in tables if len(table.columns) >= last] or tables
        example = f"{wide[0].name.text}:{numbers[0]}"
        raise Question(
            f"{take.source}: has several arrays, so {flag(keyword)} must say whose columns "
            f"{numbers[0]} are, as in {example!r}.",
            **{keyword: example},
        )
    else:
        among = tables[0].columns if tables else tuple(take.columns)
    if first == 0:
        raise Question(f"{take.source}: {flag(keyword)} counts columns from 1, not from 0.")
    return among[first - 1 : last] if last <= len(among) else ()
