"""Runs the real `dsec`, which the environment variable DSEC names, in a scratch folder."""

import json
import os
import pty
import subprocess
import tempfile
import unittest
from pathlib import Path

DSEC = os.environ["DSEC"]
REPOSITORY = Path(__file__).resolve().parents[2]
PRELUDE = (REPOSITORY / "tests/cases/prelude.dsec").read_text(encoding="utf-8")

IMPORT = 'import "prelude.dsec"\n'
CLEAN = IMPORT + "thread main at lax = flow Release in notice := !secret\n"
LEAK = IMPORT + "thread main at lax = notice := !secret\n"
UNUSED = IMPORT + "thread main at lax = flow Release in notice := true\n"
MIGRATION = IMPORT + "thread main at lax = spawn at strict do flow Release in notice := !secret\n"
SLOW = IMPORT + "thread main at lax = (while !secret do ()); notice := true\n"
BROKEN = IMPORT + "thread main at lax = notice := 1\n"


class Terminal:
    """A `dsec` whose stdout and stderr are a terminal."""

    def __init__(self, folder, *arguments, **variables):
        self.screen, device = pty.openpty()
        environment = {k: v for k, v in os.environ.items() if k != "NO_COLOR"}
        self.process = subprocess.Popen(
            [DSEC, *arguments],
            cwd=folder,
            env=environment | {"TERM": "xterm"} | variables,
            stdin=subprocess.DEVNULL,
            stdout=device,
            stderr=device,
        )
        os.close(device)
        self.shown = b""

    def read(self, until=None):
        while until is None or until.encode() not in self.shown:
            try:
                more = os.read(self.screen, 4096)
            except OSError:
                more = b""
            if not more:
                break
            self.shown += more
        return self.shown.decode()

    def finish(self):
        shown = self.read()
        os.close(self.screen)
        return self.process.wait(), shown


class ProgramTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        self.save("prelude.dsec", PRELUDE)

    def save(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    def call(self, *arguments, status=0, stdin="", cwd="."):
        """Returns stdout and stderr."""
        done = subprocess.run(
            [DSEC, *arguments],
            cwd=self.folder / cwd,
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True,
            check=False,
            timeout=600,
        )
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout.decode(), done.stderr.decode()

    def dsec(self, *arguments, **options):
        return self.call(*arguments, **options)[0]

    def json(self, *arguments, **options):
        return json.loads(self.dsec(*arguments, "--format", "json", **options))

    def found(self, *arguments, **options):
        diagnostics = self.json("check", *arguments, **options)["diagnostics"]
        return [(d["file"], d["range"]["start"]["line"], d["code"]) for d in diagnostics]

    def refusal(self, *arguments, **options):
        """The message of a call that ends with one line on stderr, and status 2."""
        out, err = self.call(*arguments, status=2, **options)
        self.assertEqual(out, "")
        self.assertRegex(err, r"\Aerror: [^\n\x1b]+\n\Z")
        return err[len("error: ") : -1]

    def on_terminal(self, *arguments, **variables):
        return Terminal(self.folder, *arguments, **variables).finish()
