#!/usr/bin/env python3
"""Records what a release of dsec answers, for test_promises.py.

Usage: record.py RELEASE        a checkout of the release, with its programs in RELEASE/build/bin
"""

import json
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import recording
from recording import MECHANISMS, Program, call, mechanism_flags

Answer = dict[str, Any]

LEAK = "examples/first-leak.dsec"
HOME = "examples/smart-home/home.dsec"
PLAN = "examples/paper/plan-b.dsec"

# Between them these use every command, flag, format and exit status. `-` reads the text of LEAK.
CALLS = f"""
--version
-V
--help
-h
--mechanism static --color never check {HOME}
check examples/clinic --deny-warnings --color always
check {HOME} --deny-warnings --format text
check {HOME} --mechanism static --color auto
check {LEAK} --format json
check - --format sarif
check missing.dsec
effects {HOME} --format json
effects {HOME} --format dot
effects {HOME} --format text --mechanism dynamic
annotate {HOME}
run {HOME} --format json --trace
run {HOME} --allow hub=Metering+Marketing --seed 7 --format text
run {HOME} --thread get_meter --set hourly_use=[1,2] --max-memory 64 --format json
run examples/auction.dsec --max-steps 3 --format json
run {LEAK}
run - --unchecked
verify {LEAK} --format json
verify {PLAN} --property confinement --thread m --allow d1={{}} --format text
verify examples/auction.dsec --property non-disclosure --max-states 5 --max-values 2 --format json
fmt examples/clinic
fmt --check examples/clinic
fmt -
"""


class Recorder:
    def __init__(self, release: Path, folder: Path) -> None:
        self.release = release
        self.dsec = release / "build" / "bin" / "dsec"
        self.folder = folder

    def output(self, *arguments: str) -> str:
        return call(self.dsec, list(arguments), self.folder).stdout

    def programs(self) -> list[Program]:
        """The examples, the cases that pass without their faulty threads, and what they import."""
        paths = [*self.release.glob("examples/**/dsec.json")]
        paths += [
            p for d in ("examples", "tests/cases") for p in self.release.glob(f"{d}/**/*.dsec")
        ]
        programs = [
            Program(str(path.relative_to(self.release)), path.read_text(encoding="utf-8"), [])
            for path in sorted(paths)
        ]
        for program in programs:
            if program.path.startswith("tests/"):
                program.text = without_faulty_threads(program.text)
            program.text = program.text.rstrip("\n") + "\n"
            recording.save(program, self.folder)
        for program in programs:
            if program.path.endswith(".dsec"):
                program.passes_under = [m for m in MECHANISMS if self.passes(program, m)]
        return [p for p in programs if p.passes_under or p.path.startswith("examples/")]

    def passes(self, program: Program, mechanism: str) -> bool:
        arguments = ["check", program.path, *mechanism_flags(mechanism)]
        return call(self.dsec, arguments, self.folder).returncode == 0

    def answer(self, arguments: list[str]) -> tuple[Answer, Any]:
        stdin = (self.folder / LEAK).read_text(encoding="utf-8")
        done = call(self.dsec, arguments, self.folder, stdin)
        answer = {"call": shlex.join(arguments), "status": done.returncode}
        return answer, json.loads(done.stdout) if {"json", "sarif"} & set(arguments) else None

    def command_answers(self) -> Iterator[Answer]:
        calls = [line.split() for line in CALLS.strip().splitlines()]
        for command in re.findall(r"^  ([a-z]+)  ", self.output("--help"), re.M):
            used = {word for each in calls if command in each for word in each}
            flags = set(re.findall(r"--[a-z-]+", self.output(command, "--help")))
            if missed := flags - used - {"--help", "--color", "--mechanism"}:
                sys.exit(f"CALLS does not try {sorted(missed)} of `{command}`")
        manual = (self.release / "docs" / "diagnostics.md").read_text(encoding="utf-8")
        calls += [["explain", code] for code in re.findall(r"^#+ `?([a-z-]+)`?$", manual, re.M)]
        for arguments in calls:
            answer, printed = self.answer(arguments)
            if printed is not None:
                answer["fields"] = longest(set(recording.fields_of(printed)))
            yield answer

    def stated_answers(self, program: Program) -> Iterator[Answer]:
        """Asks what the comments of a case ask, and keeps what does not depend on the schedule."""
        if "// effect:" in program.text and "configured" in program.passes_under:
            answer, printed = self.answer(["effects", program.path, "--format", "json"])
            kept = [{k: e[k] for k in ("name", "effect", "admittedBy")} for e in printed["effects"]]
            yield {**answer, "json": {"effects": kept}}
        for flags, outcome in re.findall(r"^// run:(.*)=>(.*)", program.text, re.M):
            answer, printed = self.answer(["run", program.path, "--format", "json", *flags.split()])
            if "store" in printed:
                store = {name: printed["store"][name] for name in re.findall(r"(\w+)=", outcome)}
                yield {**answer, "json": {"status": printed["status"], "store": store}}
        for name in re.findall(r"^// verify: (\S+)", program.text, re.M):
            answer, printed = self.answer(
                ["verify", program.path, "--format", "json", "--property", name]
            )
            yield {**answer, "json": {"results": [{"verdict": printed["results"][0]["verdict"]}]}}


def without_faulty_threads(text: str) -> str:
    """Nothing refers to a thread, so the rest of a case is a program too."""
    parts = re.split(r"^(?=[a-z/])", text, flags=re.M)
    kept = [part for part in parts if not (part.startswith("thread ") and "// error:" in part)]
    if len(kept) < len(parts):
        kept = [part for part in kept if not re.match(r"// (run|verify|effect):", part)]
    return "".join(kept)


def longest(fields: set[str]) -> list[str]:
    """Leaves out each field that leads to another."""
    return sorted(
        f for f in fields if not any(g.startswith((f"{f}.", f"{f}[", f"{f}:")) for g in fields)
    )


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    release = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        recorder = Recorder(release, Path(folder))
        programs = recorder.programs()
        answers = [answer for each in programs for answer in recorder.stated_answers(each)]
        answers += recorder.command_answers()
    server = release / "build" / "bin" / "dsec-ls"
    answers.append({"editors": sorted(recording.editor_names(server, release))})
    recording.PROGRAMS.write_text(
        "".join(f"//- {' '.join([p.path, *p.passes_under])}\n{p.text}" for p in programs),
        encoding="utf-8",
    )
    lines = (json.dumps(answer, separators=(",", ":")) + "\n" for answer in answers)
    recording.ANSWERS.write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
