"""Puts small faults into a copy of the source, with Cosmic Ray, and counts those that tests catch.

A place is drawn evenly from all that can be mutated, and then one of its mutations. Each mutant
faces only the tests that run its statement, the quickest first. Its log names the survivors.
"""

import argparse
import ast
import difflib
import os
import random
import re
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names
from coverage import CoverageData

SOURCES = (
    "sdsrm_core/motion/motion.py",
    "sdsrm_core/motion/planning/**/*.py",
    "sdsrm_core/motion/running/*.py",
    "sdsrm_core/job/steps/*.py",
    *(f"sdsrm_core/job/{name}.py" for name in ("actuators", "final_approach", "job", "order")),
    *(f"sdsrm_core/job/{name}.py" for name in ("payload", "planning", "readiness", "run")),
    "sdsrm_ros/executor/requests/*.py",
    *(f"sdsrm_ros/executor/goals/{name}.py" for name in ("frames", "inputs", "owner", "steering")),
    *(f"sdsrm_ros/executor/running/{name}.py" for name in ("payload", "run", "scales")),
    "sdsrm_ros/executor/running/supervisor.py",
)
# Tests on live nodes are left out: they take too long, and run the source in other processes.
BENCH_TESTS = (
    "arrival calibration frames goal_inputs goal_owner going_on handlers job_stream requests "
    "steering stiffness_requests stream supervisor whole_arm"
)
SUITES = {
    "sdsrm_core": ["tests/motion", "tests/job", "tests/skill/test_chosen_stiffness.py"],
    "sdsrm_ros": [f"test/test_{name}.py" for name in BENCH_TESTS.split()],
}
# Slips that a person could make. Cosmic Ray's others mostly raise a TypeError, or change nothing.
OPERATORS = re.compile(
    r"Operator_(Add_Sub|Sub_Add|Mul_Div|Div_Mul|Eq_NotEq|NotEq_Eq|Lt_Gt|LtE_Gt|Gt_Lt|GtE_Lt"
    r"|Is_IsNot|IsNot_Is|Delete_USub|Delete_Not)$|AddNot|With|Number|ZeroIteration"
)
TEST_TIME = 40.0  # s of tests for a mutant. One that passes these counts as a survivor.
HANG_TIME = 300.0  # s. A mutant that keeps those tests running so long is caught.


class Mutant(NamedTuple):
    file: Path
    line: int
    operator: str
    occurrence: int

    @property
    def package(self) -> str:
        return "sdsrm_ros" if "executor" in self.file.parts[-3:] else "sdsrm_core"


def draw(folder: Path, count: int, seed: int) -> list[Mutant]:
    places = defaultdict(list)
    operators = {name: get_operator(name) for name in filter(OPERATORS.search, operator_names())}
    for file in sorted(file for pattern in SOURCES for file in folder.glob(pattern)):
        nodes = list(ast_nodes(get_ast(file.read_text())))
        for name, kind in sorted(operators.items()):
            positions = [start for node in nodes for start, _ in kind().mutation_positions(node)]
            for occurrence, start in enumerate(positions):
                places[file, start].append(Mutant(file, start[0], name, occurrence))
    generator = random.Random(seed)
    return [generator.choice(places[place]) for place in generator.sample(sorted(places), count)]


def pytest(
    folder: Path, package: str, arguments: list[str], timeout: float | None
) -> tuple[int, str]:
    environment = os.environ | {
        "PYTHONPATH": f"{folder}{os.pathsep}{os.environ['PYTHONPATH']}",
        "PYTHONDONTWRITEBYTECODE": "1",  # A mutant may have its original's size and time.
        "COVERAGE_FILE": str(folder / "coverage"),
    }
    # -P keeps the package's own source off the path.
    command = [sys.executable, "-P", "-m", "pytest", "-qx", "-p", "no:cacheprovider", *arguments]
    try:
        done = subprocess.run(
            command, cwd=package, env=environment, capture_output=True, text=True, timeout=timeout
        )
    except subprocess.TimeoutExpired:
        return 1, ""
    return done.returncode, done.stdout + done.stderr


def trace_tests(folder: Path) -> dict[str, float]:
    """Note which test runs which line, and give each test's seconds."""
    durations: dict[str, float] = {}
    tracing = [f"--cov={folder}", "--cov-context=test", "--cov-append", "--cov-report="]
    for package, tests in SUITES.items():
        timing = ["--durations=0", "--durations-min=0"]
        status, output = pytest(folder, package, [*tests, *tracing, *timing], None)
        if status:
            sys.exit(f"{output}\nThe tests fail without any mutant.")
        found = re.findall(r"^([\d.]+)s call +(.+)$", output, re.MULTILINE)
        durations |= {f"{package}/{test}": float(seconds) for seconds, test in found}
    return durations


def tests_for(mutant: Mutant, coverage: CoverageData, durations: dict[str, float]) -> list[str]:
    """One case of each test comes before a second of any."""
    tree, contexts = (
        ast.parse(mutant.file.read_text()),
        coverage.contexts_by_lineno(str(mutant.file)),
    )
    around = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.stmt) and node.lineno <= mutant.line <= (node.end_lineno or 0)
    ]
    # A constant or a default is run by the import, so any test of its file may notice it.
    is_in_body = any(isinstance(node, ast.FunctionDef) for node in around[:-1])
    lines = range(around[-1].lineno, mutant.line + 1) if is_in_body else contexts
    found = {context.rpartition("|")[0] for line in lines for context in contexts.get(line, ())}
    names = {f"{mutant.package}/{name}" for name in found}
    cases: Counter[str] = Counter()
    ranked = []
    for name in sorted(names & durations.keys(), key=lambda name: (durations[name], name)):
        cases[function := name.partition("[")[0]] += 1
        ranked.append((cases[function], durations[name], name.partition("/")[2]))
    chosen, seconds = [], 0.0
    for _, duration, name in sorted(ranked):
        if (seconds := seconds + duration) <= TEST_TIME:
            chosen.append(name)
    return chosen


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    folder = arguments.out.resolve() / "source"
    shutil.rmtree(folder, ignore_errors=True)
    for package in SUITES:
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(package, package), folder / package, ignore=ignored)
    durations, coverage = trace_tests(folder), CoverageData(str(folder / "coverage"))
    coverage.read()
    caught = 0
    for number, mutant in enumerate(draw(folder, arguments.count, arguments.seed), start=1):
        original, tests = mutant.file.read_text(), tests_for(mutant, coverage, durations)
        mutated = mutate_code(original, get_operator(mutant.operator)(), mutant.occurrence)
        mutant.file.write_text(mutated)
        status, output = pytest(folder, mutant.package, tests, HANG_TIME) if tests else (0, "")
        mutant.file.write_text(original)
        # With 4, pytest has not found a test. Unless the mutant broke the import, that is no catch.
        if status == 4 and "not found" in output and "Error" not in output:
            sys.exit(f"{output}\nThe tests of {mutant} could not be run.")
        caught += status != 0
        if status == 0:
            place = f"{mutant.file.relative_to(folder)}:{mutant.line}"
            print(f"Mutant {number} survived {len(tests)} tests, at {place}")
            change = difflib.ndiff(original.splitlines(True), mutated.splitlines(True))
            print("".join(line for line in change if line[0] in "+-"), end="", flush=True)
    print(f"{caught} of {arguments.count} mutants were caught.")
    return 0 if caught >= 0.9 * arguments.count else 1


if __name__ == "__main__":
    sys.exit(main())
