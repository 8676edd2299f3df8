"""What record.py and test_promises.py share: the stored files, and how a program is asked.

release/programs.txt holds the release's examples and cases. Each starts with a line
`//- PATH MECHANISM...`, which lists the mechanisms under which the release passed it.
release/answers.jsonl holds one answer of the release on each line.
"""

import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
PROGRAMS = HERE / "release" / "programs.txt"
ANSWERS = HERE / "release" / "answers.jsonl"

# "configured" stands for no flag, so that dsec.json decides.
MECHANISMS = ("configured", "static", "dynamic", "annotated")


@dataclass
class Program:
    path: str
    text: str
    passes_under: list[str]


def stored_programs() -> list[Program]:
    parts = re.split(r"^//- (.*)\n", PROGRAMS.read_text(encoding="utf-8"), flags=re.M)[1:]
    headers = (header.split() for header in parts[::2])
    return [Program(h[0], text, h[1:]) for h, text in zip(headers, parts[1::2], strict=True)]


def save(program: Program, folder: Path) -> None:
    path = folder / program.path
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(program.text, encoding="utf-8")


def mechanism_flags(mechanism: str) -> list[str]:
    return [] if mechanism == "configured" else ["--mechanism", mechanism]


def call(
    program: Path, arguments: list[str], folder: Path, stdin: str = ""
) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [program, *arguments],
        cwd=folder,
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )


def fields_of(value: Any, path: str = "") -> Iterator[str]:
    """`{"a": [{"b": 1}]}` has the fields `.a`, `.a[]`, `.a[].b` and `.a[].b:int`."""
    yield path
    if isinstance(value, dict):
        for key, part in value.items():
            yield from fields_of(part, f"{path}.{key}")
    elif isinstance(value, list):
        for part in value:
            yield from fields_of(part, f"{path}[]")
    elif value is not None:
        yield f"{path}:{type(value).__name__}"


def extends(new: Any, old: Any) -> bool:
    """Whether `new` is `old`, but for further fields in its objects."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(k in new and extends(new[k], old[k]) for k in old)
    if isinstance(old, list):
        return isinstance(new, list) and len(new) == len(old) and all(map(extends, new, old))
    return type(new) is type(old) and new == old


def editor_names(server: Path, repository: Path) -> set[str]:
    """What an editor's configuration may name: capabilities, commands and settings."""
    with subprocess.Popen([server], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        body = b'{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}'
        process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        process.stdin.flush()
        length = int(process.stdout.readline().partition(b":")[2])
        process.stdout.readline()
        capabilities = json.loads(process.stdout.read(length))["result"]["capabilities"]
    manifest = (repository / "vscode-extension" / "package.json").read_text(encoding="utf-8")
    extension = json.loads(manifest)["contributes"]
    return {
        *(f"capability {name}" for name in capabilities),
        *(f"server command {name}" for name in capabilities["executeCommandProvider"]["commands"]),
        *(f"VS Code command {each['command']}" for each in extension["commands"]),
        *(f"VS Code setting {name}" for name in extension["configuration"]["properties"]),
    }
