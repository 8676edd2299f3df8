#!/usr/bin/env python3
"""Records a release's verdicts on random programs, for tests/properties/release_test.cpp.

Usage: record_verdicts.py RELEASED-DSEC RANDOM-PROGRAMS

Each line of release/verdicts.txt is about the next 100 seeds. It has the total size of their
programs, by which a change to the generator is noticed, and a letter for each: `a` if it is
accepted under `static`, `u` if its only errors are unconfined flows, and `.` otherwise.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

from recording import HERE, call

SEEDS = 100_000
SEEDS_IN_A_LINE = 100
SECURITY_CODES = {"illegal-flow", "missing-flow", "effect-mismatch", "unconfined-flow"}


def letter_for(codes: set[str]) -> str:
    if not codes <= SECURITY_CODES:
        sys.exit(f"a program is not in the released language: {sorted(codes)}")
    return "a" if not codes else "u" if codes == {"unconfined-flow"} else "."


def line_from(first_seed: int, dsec: Path, generator: Path, folder: Path) -> str:
    printed = call(generator, ["released", str(first_seed), str(SEEDS_IN_A_LINE)], folder).stdout
    programs = re.split(r"^// seed \d+\n", printed, flags=re.M)[1:]
    errors: dict[str, set[str]] = {}
    for index, program in enumerate(programs):
        (folder / f"{index}.dsec").write_text(program, encoding="utf-8")
        errors[f"{index}.dsec"] = set()
    report = json.loads(call(dsec, ["check", "--format", "json", *errors], folder).stdout)
    for diagnostic in report["diagnostics"]:
        if diagnostic["severity"] == "error":
            errors[Path(diagnostic["file"]).name].add(diagnostic["code"])
    size = sum(len(program.encode()) for program in programs)
    return f"{size} {''.join(map(letter_for, errors.values()))}\n"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    dsec, generator = (Path(argument).resolve() for argument in sys.argv[1:])
    with (
        tempfile.TemporaryDirectory() as folder,
        (HERE / "release" / "verdicts.txt").open("w", encoding="utf-8", buffering=1) as record,
    ):
        for seed in range(0, SEEDS, SEEDS_IN_A_LINE):
            record.write(line_from(seed, dsec, generator, Path(folder)))


if __name__ == "__main__":
    main()
