"""Suggesting options. A command is suggested only after it has been tried on the files."""

import json
import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from sdsrm_core.demos.readers.options import Options, Question, as_flags, flag
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose, pose_values

MAX_QUESTIONS = 8  # Each answer reads the files again, and none needs more.


class UnsettledError(SdsrmError):
    """Recordings that need other options than the `given` ones. `working` ones read them."""

    def __init__(
        self, problem: str, paths: Sequence[Path], given: Options, working: Options
    ) -> None:
        self._problem, self._paths, self._given, self.working = problem, paths, given, working
        before, after = given.given(), working.given()
        added = {key: value for key, value in after.items() if value != before.get(key)}
        changes = [f"give {as_flags(added)}"] if added else []
        changes += [f"leave out {flag(keyword)}" for keyword in before if keyword not in after]
        # A caller in Python has no command line to copy, so it is told only what to change.
        advice = f"Keep the other options, and {' and '.join(changes)}. {self._caution()}"
        super().__init__(
            f"{problem}\n{advice}" if before else self.with_command("train", "-o", "new.skill")
        )

    def with_command(self, command: str, *arguments: str) -> str:
        """The message, with the whole `sdsrm` command line."""
        files = shlex.join(f"./{p}" if str(p).startswith("-") else str(p) for p in self._paths)
        words = ["sdsrm", command, files, as_flags(self.working.given()), shlex.join(arguments)]
        return (
            f"{self._problem}\nThis reads it. {self._caution()}\n  {' '.join(filter(None, words))}"
        )

    def with_fields(self, advice: str) -> str:
        """The message, with the `advice` to give all the working options as a YAML mapping."""
        fields = {keyword: _plain(value) for keyword, value in self.working.given().items()}
        return f"{self._problem}\n{self._caution()} {advice} {json.dumps(fields)}"

    def __reduce__(self) -> tuple[type[SdsrmError], tuple[str]]:
        return SdsrmError, (str(self),)

    def _caution(self) -> str:
        is_rate_made_up = self.working.rate not in (None, self._given.rate)
        rate = ", and the rate is only a placeholder" * is_rate_made_up
        return f"Check each new value, because it is a guess{rate}."


def advise(
    question: Question, read: Callable[[Options], object], paths: Sequence[Path], given: Options
) -> SdsrmError:
    """Try the likely answer to each question in turn, until `read` succeeds or none is left."""
    problems, holds, options = [str(question)], question.holds, given
    tried = [given]
    while question.answers and len(tried) <= MAX_QUESTIONS:
        try:
            options = replace(options, **question.answers)
            if options in tried:
                break
            tried.append(options)
            read(options)
        except SdsrmError as error:
            question = error if isinstance(error, Question) else Question(str(error))
            if str(error) not in problems:
                problems.append(str(error))
        else:
            return UnsettledError(_message(problems, holds), paths, given, options)
    return SdsrmError(_message(problems, holds))


def _message(problems: list[str], holds: list[str]) -> str:
    source = problems[0].partition(": ")[0]
    lines = [problems[0], *(f"Then: {text.removeprefix(f'{source}: ')}" for text in problems[1:])]
    return "\n".join([*lines, "It holds:", *(f"  {line}" for line in holds)] if holds else lines)


def _plain(value: object) -> object:
    return pose_values(value) if isinstance(value, Pose) else value
