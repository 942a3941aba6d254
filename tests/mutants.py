#!/usr/bin/env python3
"""Mutation testing: changes one token of the source at a time, and lists the changes that pass.

Run it as `make mutants SEED=1 COUNT=60`. It works in a copy of the tree. Every token that has a
rule below is as likely as any other, whether or not a test reaches it or its change can matter.
"""

import argparse
import os
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

EXEMPT = ("src/io/", "src/numeric/kernel")
BROWSER_TESTS = Path("tests/integration/web.test")  # the copy is built without WebAssembly
CORES = os.cpu_count() or 1

PAIRS = [
    ("+", "-"), ("*", "/"), ("+=", "-="), ("*=", "/="), ("++", "--"), ("<", "<="), (">", ">="),
    ("==", "!="), ("&&", "||"), ("&", "|"), ("&=", "|="), ("<<", ">>"), ("true", "false"),
    ("break", "continue"), ("fmin", "fmax"), ("min_int", "max_int"), ("floor", "ceil"),
    ("creal", "cimag"),
]
DROPPED = ["!", "conj", "fabs", "sqrt", "square"]
CHANGES = {**dict(PAIRS), **{b: a for a, b in PAIRS}, **dict.fromkeys(DROPPED, ""), "%": "/"}

TOKEN = re.compile(
    r"""^\#(?:\\\n|.)* | //.* | /\*[\s\S]*?\*/ | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*'
      | \d(?:[eE][-+]|[\w.])* | \w+ | -> | \+\+ | -- | && | \|\| | (?:<<|>>|[-+*/%&|<>=!])=?""",
    re.MULTILINE | re.VERBOSE,
)


class Mutant(NamedTuple):
    path: Path
    line: int
    column: int
    offset: int
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}, {self.old} -> {self.new or '(nothing)'}"


class Test(NamedTuple):
    name: str
    command: list[str]
    path: Path
    seconds: float = 60  # duration without a mutant


def mutate_token(token: str, has_space_after: bool) -> Optional[str]:
    if token.isdigit():
        return str(int(token) + 1)
    if re.fullmatch(r"\d[\d.]*(e[-+]?\d+)?", token):
        return repr(2 * float(token) or 1.0)
    if token in "*&" and not has_space_after:  # clang-format leaves no space after a pointer's
        return None
    return CHANGES.get(token)


def list_mutants(path: Path) -> Iterator[Mutant]:
    text = path.read_text(encoding="utf-8")
    for token in TOKEN.finditer(text):
        offset = token.start()
        new = mutate_token(token[0], text[token.end()].isspace())
        if new is not None:
            line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
            yield Mutant(path, line, column, offset, token[0], new)


def list_tests() -> Iterator[Test]:
    for path in sorted(Path("tests/unit").rglob("*.c")):
        for name in re.findall(r"^TEST\((\w+)\)", path.read_text(encoding="utf-8"), re.MULTILINE):
            yield Test(name, ["env", f"DLISTA_TESTS={name}", "tests/unit/unit"], path)
    for path in sorted(set(Path("tests/integration").glob("*.test")) - {BROWSER_TESTS}):
        for name in re.findall(r"^test_(\w+)\(\)", path.read_text(encoding="utf-8"), re.MULTILINE):
            yield Test(name, [str(path), name], path)


def run_test(test: Test) -> bool:
    limit = 20 + 5 * test.seconds
    # A mutant may loop or write without end, and under tmux it is outside the test's group.
    limited_shell = f'ulimit -t {int(limit) * CORES} -f {2**21} -c 0; exec "$@"'

    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen(
            ["bash", "-c", limited_shell, "bash", *test.command], stdin=subprocess.DEVNULL, stdout=output,
            stderr=subprocess.DEVNULL, start_new_session=True,
        )
        try:
            status = child.wait(limit)
        except subprocess.TimeoutExpired:
            return False
        finally:
            for number in signal.SIGTERM, signal.SIGKILL:  # the first lets the test clean up
                with suppress(ProcessLookupError, subprocess.TimeoutExpired):
                    os.killpg(child.pid, number)
                    child.wait(5)
        output.seek(0)
        results = re.findall(rb"^(?:not )?ok\b", output.read(2**20), re.MULTILINE)
    return status == 0 and set(results) == {b"ok"}


def time_test(test: Test) -> Test:
    start = time.monotonic()
    if not run_test(test):
        sys.exit(f"{test.name} fails with no mutant")
    return test._replace(seconds=time.monotonic() - start)


def build_tree() -> bool:
    command = ["make", f"-sj{CORES}", "check", "TESTS="]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def select_tests(mutant: Mutant, tests: list[Test], budget_seconds: float) -> list[Test]:
    """Orders `tests` by duration, favouring the mutant's layer, up to `budget_seconds` in total."""

    def get_cost(test: Test) -> float:
        is_same_layer = test.path.parent.name == mutant.path.parts[1]
        return test.seconds / (1 if not is_same_layer else 1000 if test.path.stem == mutant.path.stem else 30)

    ordered = sorted(tests, key=get_cost)
    totals = accumulate(test.seconds for test in ordered)
    return [test for test, total in zip(ordered, totals) if total <= budget_seconds]


def find_failing_test(mutant: Mutant, tests: list[Test]) -> Optional[str]:
    """The test that catches it, "" if none does, or None if it does not compile."""
    text = mutant.path.read_text(encoding="utf-8")
    changed = text[: mutant.offset] + mutant.new + text[mutant.offset + len(mutant.old) :]
    mutant.path.write_text(changed, encoding="utf-8")
    try:
        if not build_tree():
            return None
        with ThreadPoolExecutor(CORES) as pool:
            # A test must fail twice, so that a busy machine earns it no credit.
            results = zip(tests, pool.map(lambda test: run_test(test) or run_test(test), tests))
            failing_test = next((test.name for test, passed in results if not passed), "")
            pool.shutdown(cancel_futures=True)
        return failing_test
    finally:
        mutant.path.write_text(text, encoding="utf-8")


def run_mutants(seed: int, count: int, budget_seconds: float) -> None:
    with ThreadPoolExecutor(CORES) as pool:
        tests = list(pool.map(time_test, list_tests()))
    built = [path for path in sorted(Path("src").rglob("*.c")) if path.with_suffix(".o").exists()]
    mutants = [m for path in built if not str(path).startswith(EXEMPT) for m in list_mutants(path)]
    random.Random(seed).shuffle(mutants)
    seconds = sum(test.seconds for test in tests)
    print(f"{len(mutants)} possible mutants; {len(tests)} tests take {seconds:.0f} s", flush=True)

    tried = 0
    survivors: list[Mutant] = []
    while tried < count and mutants:
        mutant = mutants.pop()
        failing_test = find_failing_test(mutant, select_tests(mutant, tests, budget_seconds))
        if failing_test is None:
            continue
        tried += 1
        print(f"{tried}/{count} {mutant}: {failing_test or 'SURVIVED'}", flush=True)
        if not failing_test:
            survivors.append(mutant)
    print(f"\nSeed {seed}: {tried - len(survivors)} of {tried} caught, {len(survivors)} survived")
    for mutant in sorted(survivors):
        print(mutant)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("budget_seconds", type=float, help="of tests for each mutant, or inf")
    parser.add_argument("configure", nargs="*", help="such as CC=clang")
    arguments = parser.parse_args()
    for name in "MAKEFLAGS", "SOURCE", "DLISTA", "DLISTA_TESTS", "DLISTA_SKIP":
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory(prefix="mutants-") as directory:
        subprocess.run(["make", "-s", "distdir", f"distdir={directory}/tree"], check=True)
        os.chdir(f"{directory}/tree")
        subprocess.run(["./configure", "-q", "WASM_CC=false", *arguments.configure], check=True)
        if not build_tree():
            sys.exit("the tree does not build with no mutant")
        run_mutants(arguments.seed, arguments.count, arguments.budget_seconds)


if __name__ == "__main__":
    main()
