"""An editor for tests. It drives the real process, and validates all that the server sends."""

import contextlib
import itertools
import json
import os
import queue
import re
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

import schema

REPOSITORY = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("DSEC_BIN", REPOSITORY / "build/bin"))
PRELUDE = (REPOSITORY / "tests/cases/prelude.dsec").read_text()
IMPORT = 'import "prelude.dsec"\n'
LEAK = IMPORT + "thread main at lax = notice := !secret\n"
CLEAN = IMPORT + "thread main at lax = notice := true\n"
# An error under `static`, and a warning under the other mechanisms.
MIGRATION = IMPORT + "thread main at lax = spawn at strict do flow Release in notice := !secret\n"
# Leaks through running time alone.
SLOW = IMPORT + "thread main at lax = (while !secret do ()); notice := true\n"
PATIENCE = 300  # Seconds. Only a failing test waits so long.

RICH = {
    "general": {"positionEncodings": ["utf-16"]},
    "window": {"workDoneProgress": True, "showDocument": {"support": True}},
    "workspace": {
        "applyEdit": True,
        "configuration": True,
        "workspaceEdit": {"documentChanges": True},
        "didChangeConfiguration": {"dynamicRegistration": True},
        "didChangeWatchedFiles": {"dynamicRegistration": True},
        "symbol": {"symbolKind": {"valueSet": list(range(1, 27))}},
        "inlayHint": {"refreshSupport": True},
        "codeLens": {"refreshSupport": True},
        "semanticTokens": {"refreshSupport": True},
    },
    "textDocument": {
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1, 2]}},
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "completion": {
            "completionItem": {"snippetSupport": True},
            "completionItemKind": {"valueSet": list(range(1, 26))},
            "completionList": {"itemDefaults": ["editRange"]},
        },
        "signatureHelp": {
            "signatureInformation": {"parameterInformation": {"labelOffsetSupport": True}}
        },
        "definition": {"linkSupport": True},
        "documentSymbol": {
            "hierarchicalDocumentSymbolSupport": True,
            "symbolKind": {"valueSet": list(range(1, 27))},
        },
        "rename": {"prepareSupport": True},
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}},
            "isPreferredSupport": True,
        },
    },
}
POOR = {}


def frame(body):
    if not isinstance(body, bytes):
        body = json.dumps({"jsonrpc": "2.0", **body}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def position(line, character):
    return {"line": line, "character": character}


def span(start_line, start, end_line, end):
    return {"start": position(start_line, start), "end": position(end_line, end)}


def position_of(text, offset):
    lines = re.split(r"\r\n|\r|\n", text[:offset])
    return position(len(lines) - 1, len(lines[-1].encode("utf-16-le", "surrogatepass")) // 2)


def range_of(text, part):
    start = text.index(part)
    return {"start": position_of(text, start), "end": position_of(text, start + len(part))}


def offset_of(text, place):
    pieces = re.split(r"(\r\n|\r|\n)", text)
    line = pieces[2 * place["line"]].encode("utf-16-le")[: 2 * place["character"]]
    return len("".join(pieces[: 2 * place["line"]])) + len(line.decode("utf-16-le"))


def with_edits(text, edits):
    for edit in reversed(edits):
        start, end = (offset_of(text, edit["range"][side]) for side in ("start", "end"))
        text = text[:start] + edit["newText"] + text[end:]
    return text


def edits_by_uri(workspace_edit):
    if "changes" in workspace_edit:
        return workspace_edit["changes"]
    return {
        each["textDocument"]["uri"]: each["edits"] for each in workspace_edit["documentChanges"]
    }


def codes(diagnostics):
    return [diagnostic["code"] for diagnostic in diagnostics]


class Client:
    def __init__(self, process, reader, writer):
        self.process = process
        self.writer = writer
        self.reading = threading.Event()
        self.reading.set()
        self.incoming = queue.Queue()
        self.ids = itertools.count(1)
        self.asked = {}
        self.replies = {}
        self.received = []
        self.published = {}
        self.texts = {}
        self.versions = {}
        self.settings = None
        self.answers = {
            "window/showDocument": {"success": True},
            "workspace/applyEdit": {"applied": True},
        }
        self.thread = threading.Thread(target=self.read_frames, args=(reader,), daemon=True)
        self.thread.start()

    def read_frames(self, reader):
        while self.reading.wait() and (header := reader.readline()):
            length = re.fullmatch(rb"Content-Length: (\d+)\r\n\r\n", header + reader.readline())
            self.incoming.put(reader.read(int(length[1])) if length else header)
        self.incoming.put(None)

    def write(self, data):
        self.writer.write(data)
        self.writer.flush()

    def notify(self, method, params):
        self.write(frame({"method": method, "params": params}))

    def expect(self, method, request_id=None):
        """Returns the id for a request that the caller is about to send."""
        request_id = next(self.ids) if request_id is None else request_id
        self.asked[request_id] = method
        return request_id

    def request_frame(self, method, params):
        """Returns an id and the bytes to write, for messages that are to arrive together."""
        request_id = self.expect(method)
        return request_id, frame({"id": request_id, "method": method, "params": params})

    def ask(self, method, params, request_id=None):
        request_id = self.expect(method, request_id)
        self.write(frame({"id": request_id, "method": method, "params": params}))
        return request_id

    def take_message(self):
        body = self.incoming.get(timeout=PATIENCE)
        assert body is not None, "the server has ended"
        message = json.loads(body.decode())
        method = message.get("method")
        schema.check_message(message, None if method else self.asked.pop(message["id"], None))
        self.received.append(message)
        if method is None:
            self.replies[message["id"]] = message
        elif method == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
        elif method == "workspace/configuration":
            self.write(frame({"id": message["id"], "result": [self.settings]}))
        elif "id" in message:
            self.write(frame({"id": message["id"], "result": self.answers.get(method)}))

    def wait_until(self, condition):
        while not (outcome := condition()):
            self.take_message()
        return outcome

    def reply_to(self, request_id):
        return self.wait_until(lambda: self.replies.pop(request_id, None))

    def request(self, method, params):
        reply = self.reply_to(self.ask(method, params))
        assert "result" in reply, reply
        return reply["result"]

    def refusal(self, method, params):
        return self.reply_to(self.ask(method, params))["error"]

    def sent(self, method):
        return [each.get("params") for each in self.received if each.get("method") == method]

    def initialize(self, capabilities, **params):
        params = {"processId": None, "rootUri": None, "capabilities": capabilities, **params}
        self.capabilities = self.request("initialize", params)["capabilities"]
        self.notify("initialized", {})

    def end(self):
        """Frees the process before the test is over."""
        self.writer.close()
        self.thread.join(PATIENCE)
        self.process.wait(PATIENCE)
        self.process.stdout.close()

    def settle(self):
        """Waits until all is indexed, checked and published, as this request needs it to be."""
        self.request("workspace/symbol", {"query": "\0"})

    def open(self, uri, text):
        self.texts[uri], self.versions[uri] = text, 1
        self.published.pop(uri, None)
        document = {"uri": uri, "languageId": "dsec", "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})
        return self.diagnostics(uri)

    def change_frame(self, uri, *changes):
        self.versions[uri] += 1
        document = {"uri": uri, "version": self.versions[uri]}
        params = {"textDocument": document, "contentChanges": changes}
        return frame({"method": "textDocument/didChange", "params": params})

    def change(self, uri, *changes):
        self.write(self.change_frame(uri, *changes))
        return self.diagnostics(uri)

    def replace(self, uri, old, new):
        where = range_of(self.texts[uri], old)
        self.texts[uri] = self.texts[uri].replace(old, new, 1)
        return self.change(uri, {"range": where, "text": new})

    def close(self, uri):
        del self.texts[uri]
        self.notify("textDocument/didClose", {"textDocument": {"uri": uri}})

    def diagnostics(self, uri):
        """Those of the document's latest version."""
        self.wait_until(lambda: self.published.get(uri, {}).get("version") == self.versions[uri])
        return self.shown(uri)

    def shown(self, uri):
        return self.published.get(uri, {}).get("diagnostics", [])

    def settled_codes(self, uri):
        self.settle()
        return codes(self.shown(uri))

    def wait_for_codes(self, uri, expected):
        self.wait_until(lambda: codes(self.shown(uri)) == expected)

    def about(self, uri, **more):
        return {"textDocument": {"uri": uri}, **more}

    def at(self, uri, part, **more):
        """Params for the start of `part`, or for the `|` in it."""
        offset = self.texts[uri].index(part.replace("|", "")) + max(part.find("|"), 0)
        return self.about(uri, position=position_of(self.texts[uri], offset), **more)

    def report_changed(self, *uris, kind=2):
        changes = [{"uri": uri, "type": kind} for uri in uris]
        self.notify("workspace/didChangeWatchedFiles", {"changes": changes})


class ServerTest(unittest.TestCase):
    """Gives each test a folder that holds the prelude, and fails it on any output to stderr."""

    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.base = Path(folder.name).resolve()
        self.root = self.base / "project"
        self.save("prelude.dsec", PRELUDE)
        self.main = self.uri("main.dsec")

    def uri(self, name):
        return Path(os.path.normpath(self.root / name)).as_uri()

    def save(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return self.uri(name)

    def spawn(self, *arguments, launcher=(), **options):
        errors = self.base / f"stderr-{len(list(self.base.iterdir()))}"
        options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, **options}
        with errors.open("wb") as stderr:
            command = [*launcher, BIN / "dsec-ls", *arguments]
            environment = {**os.environ, "TMPDIR": str(self.base)}
            process = subprocess.Popen(command, stderr=stderr, env=environment, **options)
        self.addCleanup(self.end, process, errors)
        return process

    def end(self, process, errors):
        crashed = (process.poll() or 0) < 0
        process.kill()
        process.wait()
        for pipe in (process.stdin, process.stdout):
            if pipe:
                with contextlib.suppress(BrokenPipeError):
                    pipe.close()
        self.assertEqual(errors.read_text(errors="replace"), "")
        self.assertFalse(crashed)

    def connect(self, *arguments, **options):
        process = self.spawn(*arguments, **options)
        return Client(process, process.stdout, process.stdin)

    def start(self, capabilities=RICH, **params):
        client = self.connect("--stdio")
        client.initialize(capabilities, **params)
        return client

    def start_in_folder(self, capabilities=RICH, **params):
        client = self.start(capabilities, rootUri=self.root.as_uri(), **params)
        client.settle()
        return client


def workload(lines):
    script = REPOSITORY / "tests/bench/workload"
    return subprocess.check_output([sys.executable, script, str(lines)], text=True)
