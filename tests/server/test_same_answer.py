"""After any edits, the server's diagnostics are those of a fresh `dsec check`, and its answers are
those of a fresh server.

DSEC_SEED, DSEC_SEEDS and DSEC_ROUNDS choose the first seed, how many, and the length of each run.
"""

import json
import os
import random
import re
import subprocess
from pathlib import Path

from client import BIN, RICH, ServerTest, position, span
from random_edits import FILES, random_session, shrunk

CAPABILITIES = {**RICH, "general": {"positionEncodings": ["utf-32"]}}
EVERYTHING = span(0, 0, 999, 0)
AT_A_PLACE = ["hover", "definition", "documentHighlight", "signatureHelp"]
OF_A_FILE = ["inlayHint", "semanticTokens/full", "documentSymbol", "codeLens"]


def place_of(text, offset):
    lines = re.split(r"\r\n|\r|\n", text[:offset])
    return position(len(lines) - 1, len(lines[-1]))


def least_change(before, after):
    """Counts CRLF as one character, since no position lies inside it."""
    old, new = (re.findall(r"\r\n|.", text, re.DOTALL) for text in (before, after))
    start, tail = 0, 0
    while old and new and old[0] == new[0]:
        start += len(old.pop(0))
        new.pop(0)
    while old and new and old[-1] == new[-1]:
        tail += len(old.pop())
        new.pop()
    where = {"start": place_of(before, start), "end": place_of(before, len(before) - tail)}
    return {"range": where, "text": "".join(new)}


def store(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    if text is None:
        path.unlink(missing_ok=True)
    else:
        path.write_bytes(text.encode())


class Replay:
    def __init__(self, test, *, in_folder):
        self.test, self.in_folder = test, in_folder
        self.root = test.base / f"run{len(list(test.base.iterdir()))}"
        self.disk, self.buffers = dict(FILES), {}
        self.codes_seen = set()
        for name, text in self.disk.items():
            store(self.root / name, text)
        self.client = self.start_server()

    def start_server(self):
        client = self.test.start(CAPABILITIES, rootUri=self.uri("") if self.in_folder else None)
        for name, text in self.buffers.items():
            client.open(self.uri(name), text)
        return client

    def uri(self, name):
        return Path(os.path.normpath(self.root / name)).as_uri()

    def retype(self, name, text):
        if name not in self.buffers:
            self.buffers[name] = self.disk[name] or ""
            self.client.open(self.uri(name), self.buffers[name])
        change = least_change(self.buffers[name], text)
        self.client.write(self.client.change_frame(self.uri(name), change))
        self.buffers[name] = text

    def write(self, name, text):
        self.disk[name] = text
        store(self.root / name, text)
        self.client.report_changed(self.uri(name))

    def close(self, name):
        if self.buffers.pop(name, None) is not None:
            self.client.close(self.uri(name))

    def try_fixes(self, name):
        """That edits the workspace, and must leave no trace."""
        params = self.client.about(self.uri(name), range=EVERYTHING, context={"diagnostics": []})
        self.client.request("textDocument/codeAction", params)

    def fresh_diagnostics(self):
        roots = ["."] if self.in_folder else list(self.buffers)
        if not roots:
            return {}
        mirror = self.root.with_suffix(".mirror")
        for name, text in (self.disk | self.buffers).items():
            store(mirror / name, text)
        command = [BIN / "dsec", "check", "--format", "json", *roots]
        result = subprocess.run(command, cwd=mirror, capture_output=True, check=False)
        if not any(mirror.rglob("*.dsec")):
            return {}
        self.test.assertIn(result.returncode, (0, 1), result.stderr)

        def place(item):
            ends = item["range"].items()
            where = {side: position(at["line"] - 1, at["column"] - 1) for side, at in ends}
            return {"uri": self.uri(item["file"]), "range": where}

        found = {}
        for each in json.loads(result.stdout)["diagnostics"]:
            related = [{"location": place(r), "message": r["message"]} for r in each["related"]]
            message = each["message"].replace(str(mirror), str(self.root))
            facts = (each["code"], place(each)["range"], message, related)
            found.setdefault(self.uri(each["file"]), []).append(facts)
            self.codes_seen.add(each["code"])
        return found

    def compare_diagnostics(self):
        self.client.settle()
        self.client.received.clear()
        served = {
            uri: [
                (each["code"], each["range"], each["message"], each.get("relatedInformation", []))
                for each in shown
            ]
            for uri in self.client.published
            if (shown := self.client.shown(uri))
        }
        self.test.assertEqual(served, self.fresh_diagnostics())

    def answers(self, client, seed):
        rng = random.Random(seed)
        client.settle()
        features = AT_A_PLACE * 3 + OF_A_FILE
        if self.in_folder:
            # Without one, these also draw on files that were open earlier.
            features += ["references", "codeAction"]
        yield client.request("workspace/symbol", {"query": ""})
        for name, text in self.buffers.items():
            words = [word.start() for word in re.finditer(r"\w+", text)] or [0]
            for feature in features:
                place = place_of(text, rng.choice(words))
                params = client.about(self.uri(name), position=place, range=EVERYTHING)
                answer = client.request(f"textDocument/{feature}", params)
                # The two servers number the versions of a document differently.
                yield name, feature, place, re.sub(r'"version": \d+', "", json.dumps(answer))

    def compare_features(self, seed):
        fresh = self.start_server()
        answers = zip(self.answers(self.client, seed), self.answers(fresh, seed), strict=True)
        for served, expected in answers:
            self.test.assertEqual(served, expected)
        fresh.end()

    def first_failure(self, steps):
        """The steps up to the one that failed, and how it did; None if all is well."""
        for index, (method, *arguments) in enumerate(steps):
            try:
                getattr(self, method)(*arguments)
            except (AssertionError, BrokenPipeError) as failure:
                self.client.process.terminate()
                return steps[: index + 1], failure
        self.client.end()
        return None


class SameAnswerTest(ServerTest):
    def replay_seeds(self, *, in_folder):
        def failure_of(steps):
            return Replay(self, in_folder=in_folder).first_failure(steps)

        first, codes_seen = int(os.environ.get("DSEC_SEED", "1")), set()
        for seed in range(first, first + int(os.environ.get("DSEC_SEEDS", "1"))):
            rng = random.Random(f"{seed} {in_folder}")
            steps = list(random_session(rng, int(os.environ.get("DSEC_ROUNDS", "100"))))
            replay = Replay(self, in_folder=in_folder)
            if failure := replay.first_failure(steps):
                steps, problem = failure_of(shrunk(failure[0], failure_of)) or failure
                self.fail("\n".join([f"seed {seed}:", *map(repr, steps), str(problem)]))
            codes_seen |= replay.codes_seen
        common = {"syntax-error", "import-error", "duplicate-name", "illegal-flow"}
        self.assertLessEqual(common, codes_seen)

    def test_in_a_workspace_folder(self):
        self.replay_seeds(in_folder=True)

    def test_with_only_open_documents(self):
        self.replay_seeds(in_folder=False)
