"""A language client with as little of its own in a measurement as possible.

A clock starts just before a message is written, and stops when the last byte of the answer has
been read; JSON is built before and parsed after.
"""

import json
import os
import re
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]
HEADER = re.compile(rb"Content-Length: (\d+)\r\n\r\n")
REPLY = re.compile(rb'\{("jsonrpc":"2.0",)?("id":1,|"error")')
CAPABILITIES = {
    "textDocument": {
        "publishDiagnostics": {"relatedInformation": True, "versionSupport": True},
        "hover": {"contentFormat": ["markdown"]},
        "completion": {"completionList": {"itemDefaults": ["editRange"]}},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
    }
}


@dataclass(frozen=True)
class Toggle:
    """An edit that is made and taken back in turn, and whether it causes an error."""

    line: int
    column: int
    old: str
    new: str
    breaks: bool = False

    def change(self, *, forward: bool) -> Json:
        old, new = (self.old, self.new) if forward else (self.new, self.old)
        start = {"line": self.line, "character": self.column}
        end = {"line": self.line, "character": self.column + len(old)}
        if old.endswith("\n"):
            end = {"line": self.line + 1, "character": 0}
        return {"range": {"start": start, "end": end}, "text": new}


def place_of(text: str, before: str) -> tuple[int, int]:
    """The line and column just after the first `before`."""
    offset = text.index(before) + len(before)
    return text.count("\n", 0, offset), offset - text.rfind("\n", 0, offset) - 1


class Editor:
    def __init__(self, command: Sequence[str | Path], folder: Path) -> None:
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        assert self.process.stdin
        assert self.process.stdout
        self.writer, self.reader = self.process.stdin, self.process.stdout.fileno()
        self.buffer = bytearray()
        self.uri = ""
        self.version = 0
        self.versions_published: set[int] = set()
        self.reply: tuple[float, bytes] | None = None
        self.request("initialize", {"rootUri": folder.as_uri(), "capabilities": CAPABILITIES})
        self.send({"method": "initialized", "params": {}})

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.communicate()

    def send(self, message: Json) -> float:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        data = b"Content-Length: %d\r\n\r\n%s" % (len(body), body)
        start = time.perf_counter()
        self.writer.write(data)
        self.writer.flush()
        return start

    def receive(self, wanted: Callable[[Json], bool]) -> tuple[float, Json]:
        while True:
            while not (
                (header := HEADER.match(self.buffer))
                and len(self.buffer) >= (end := header.end() + int(header[1]))
            ):
                if not (data := os.read(self.reader, 1 << 16)):
                    raise EOFError("the server has ended")
                self.buffer += data
            arrived = time.perf_counter()
            body = bytes(self.buffer[header.end() : end])
            del self.buffer[:end]
            # A long reply is parsed only once nothing is being timed.
            if REPLY.match(body):
                self.reply = arrived, body
                message = {}
            else:
                message = json.loads(body)
            if wanted(message):
                return arrived, message

    def ask(self, method: str, params: Json) -> float:
        self.reply = None
        return self.send({"id": 1, "method": method, "params": params})

    def await_reply(self, start: float) -> tuple[float, Any]:
        if not self.reply:
            self.receive(lambda _: self.reply is not None)
        assert self.reply
        arrived, body = self.reply
        return arrived - start, json.loads(body)["result"]

    def request(self, method: str, params: Json) -> tuple[float, Any]:
        return self.await_reply(self.ask(method, params))

    def settle(self) -> None:
        """Returns when every file has been found and checked."""
        self.request("workspace/symbol", {"query": "#"})

    def await_diagnostics(self, start: float, *, errors: bool) -> float:
        def is_latest(message: Json) -> bool:
            if message.get("method") != "textDocument/publishDiagnostics":
                return False
            self.versions_published.add(message["params"].get("version"))
            return bool(message["params"].get("version") == self.version)

        arrived, message = self.receive(is_latest)
        found = message["params"]["diagnostics"]
        if any(each["severity"] == 1 for each in found) != errors:
            raise ValueError(f"the wrong diagnostics were timed: {found[:3]}")
        return arrived - start

    def open(self, path: Path, *, errors: bool = False) -> float:
        self.uri = path.as_uri()
        document = {"uri": self.uri, "languageId": path.suffix[1:], "version": self.version}
        params = {"textDocument": {**document, "text": path.read_text()}}
        start = self.send({"method": "textDocument/didOpen", "params": params})
        return self.await_diagnostics(start, errors=errors)

    def change(self, toggle: Toggle, *, forward: bool) -> float:
        self.version += 1
        params = {
            "textDocument": {"uri": self.uri, "version": self.version},
            "contentChanges": [toggle.change(forward=forward)],
            "wantDiagnostics": True,
        }
        return self.send({"method": "textDocument/didChange", "params": params})

    def time_edits(self, toggle: Toggle, pairs: int) -> list[float]:
        return [
            self.await_diagnostics(
                self.change(toggle, forward=forward), errors=forward and toggle.breaks
            )
            for _ in range(pairs)
            for forward in (True, False)
        ]

    def ask_about_whole_file(self) -> None:
        """What an editor asks by itself once a file is open."""
        for feature in ("semanticTokens/full", "documentSymbol", "codeLens", "foldingRange"):
            self.request(f"textDocument/{feature}", {"textDocument": {"uri": self.uri}})

    def megabytes(self, field: str) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6
