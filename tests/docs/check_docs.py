#!/usr/bin/env python3
"""Checks the code in the manual against what the manual says of it.

Usage: check_docs.py DSEC [PAGE...]        (default: README.md, docs/ and examples/README.md)

A `dsec` block is a whole program. Each of its errors and warnings must be marked at the end of its
line, as `// error: CODE` or `// warning: CODE`. Words after `dsec` on the fence:

  file=NAME.dsec    save it under this name, for later blocks of the page (default: example.dsec)
  mechanism=NAME    check it under this mechanism
  timing=warn       check it with timing leaks as warnings
  continues         append it to the file of the block before
  fragment          declarations or an expression, which need only parse
  from=PATH         an excerpt, whose lines must occur in that file of the repository

A `console` block is run in a scratch folder that holds the page's files and examples/. The lines
after each `$ COMMAND` must be its output; `...` stands for any lines, or any text within a line.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FENCE = re.compile(r"^( *)```(dsec|console)\b([^\n]*)\n(.*?)^\1```$", re.M | re.S)
MARK = re.compile(r"\s*// (error|warning): ([a-z-]+)$")
COMMANDS = ("dsec", "printf", "cat", "echo")
FLAGS = ("mechanism", "timing")
OPTIONS = {"file", "continues", "fragment", "from", *FLAGS}

Finding = tuple[int, str, str]


@dataclass
class Block:
    line: int
    language: str
    options: dict[str, str]
    text: str


def blocks_of(page: str) -> Iterator[Block]:
    for fence in FENCE.finditer(page):
        indent, language, words, body = fence.groups()
        options = dict(word.partition("=")[::2] for word in words.split())
        text = re.sub(f"^{indent}", "", body, flags=re.M)
        yield Block(page.count("\n", 0, fence.start()) + 1, language, options, text)


def matches(shown: str, actual: str) -> bool:
    """Marks are ignored in quoted source, since a reader need not have typed them."""
    shown, actual = (re.sub(MARK.pattern, "", text, flags=re.M) for text in (shown, actual))
    pattern = "".join(
        r"(?:.*\n)*?"
        if line.strip() == "..."
        else ".*".join(map(re.escape, line.rstrip().split("..."))) + r"\n"
        for line in shown.rstrip().splitlines()
    )
    lines = "".join(line.rstrip() + "\n" for line in actual.rstrip().splitlines())
    return re.fullmatch(pattern, lines) is not None


class Page:
    """Goes through the blocks of one page in order; each method yields complaints."""

    def __init__(self, dsec: Path, folder: Path) -> None:
        self.dsec = dsec
        self.folder = folder
        self.last_file = "example.dsec"
        shutil.copytree(ROOT / "examples", folder / "examples")

    def check(self, block: Block) -> Iterator[str]:
        if unknown := block.options.keys() - OPTIONS:
            yield f"unknown words on the fence: {sorted(unknown)}"
        elif block.language == "console":
            yield from self.check_console(block)
        elif "from" in block.options:
            yield from self.check_excerpt(block)
        elif "fragment" in block.options:
            yield from self.check_fragment(block)
        else:
            yield from self.check_program(block)

    def findings(self, name: str, text: str, flags: Sequence[str] = ()) -> set[Finding]:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        command = [str(self.dsec), "check", name, "--format", "json", *flags]
        done = subprocess.run(command, cwd=self.folder, stdout=subprocess.PIPE, timeout=600)
        return {
            (each["range"]["start"]["line"], each["severity"], each["code"])
            for each in json.loads(done.stdout)["diagnostics"]
            if each["file"] == name
        }

    def check_program(self, block: Block) -> Iterator[str]:
        text = block.text
        if "continues" in block.options:
            text = (self.folder / self.last_file).read_text(encoding="utf-8") + "\n" + text
        else:
            self.last_file = block.options.get("file", "example.dsec")
        marks = enumerate(map(MARK.search, text.splitlines()), 1)
        marked = {(line, mark[1], mark[2]) for line, mark in marks if mark}
        flags = [f"--{name}={block.options[name]}" for name in FLAGS if name in block.options]
        found = self.findings(self.last_file, text, flags)
        if found != marked:
            yield f"marked {sorted(marked)}, but `dsec check` found {sorted(found)}"

    def check_fragment(self, block: Block) -> Iterator[str]:
        readings = (block.text, f"def fragment () =\n{block.text}")
        if all(
            any(code == "syntax-error" for _, _, code in self.findings("fragment.dsec", text))
            for text in readings
        ):
            yield "the fragment parses neither as declarations nor as an expression"

    def check_excerpt(self, block: Block) -> Iterator[str]:
        def bare(text: str) -> list[str]:
            return [MARK.sub("", line).strip() for line in text.splitlines() if line.strip()]

        name = block.options["from"]
        remaining = iter(bare((ROOT / name).read_text(encoding="utf-8")))
        for line in bare(block.text):
            if line not in ("...", "// ...") and line not in remaining:
                yield f"{name} does not have, in this order: {line}"
                return

    def check_console(self, block: Block) -> Iterator[str]:
        before, *entries = re.split(r"^\$ ", block.text, flags=re.M)
        if before.strip():
            yield "a console block starts with `$ COMMAND`; use a `text` block for bare output"
        for entry in entries:
            command, _, shown = entry.partition("\n")
            if command.split()[0] not in COMMANDS:
                yield f"only {', '.join(COMMANDS)} are run; use an `sh` block for: {command}"
                continue
            actual = subprocess.run(
                ["sh", "-c", command],
                cwd=self.folder,
                env={**os.environ, "PATH": f"{self.dsec.parent}{os.pathsep}{os.environ['PATH']}"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                timeout=600,
            ).stdout
            if not matches(shown, actual):
                yield f"`{command}` printed:\n{actual}"


def complaints_about(dsec: Path, text: str) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        page = Page(dsec, Path(folder))
        return [f"{block.line}: {each}" for block in blocks_of(text) for each in page.check(block)]


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    dsec = Path(sys.argv[1]).resolve()
    pages = [Path(name) for name in sys.argv[2:]] or sorted(
        [*ROOT.glob("README.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/README.md")]
    )
    blocks = failures = 0
    for page in pages:
        text = page.read_text(encoding="utf-8")
        blocks += sum(1 for _ in blocks_of(text))
        for complaint in complaints_about(dsec, text):
            failures += 1
            print(f"{page}:{complaint}")
    print(f"{blocks} blocks in {len(pages)} pages, {failures} complaints")
    return 1 if failures or not blocks else 0


if __name__ == "__main__":
    sys.exit(main())
