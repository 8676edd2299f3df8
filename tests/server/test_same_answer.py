"""After any edit, the server's diagnostics are those of a fresh `dsec check`.

DSEC_SEED and DSEC_EDITS choose another, or a longer, run.
"""

import json
import os
import random
import re
import subprocess

from client import BIN, IMPORT, PRELUDE, RICH, ServerTest, position

FILES = {
    "prelude.dsec": PRELUDE,
    "tools.dsec": IMPORT
    + """def copy source target = target := !source
def twice f = f (); f ()
def even n = if n == 0 then true else odd (n - 1)
def odd n = if n == 0 then !board else even (n - 1)
def reveal () requires Release = copy secret notice
""",
    "agents.dsec": IMPORT
    + """import "tools.dsec"
/// Tells the auditor, where that is allowed: é😀
def audit () = allowed Audit then flow Audit in copy vault report
def visit job = spawn at audited do job ()
thread auditing at lax = visit audit; notice := even 4
""",
    "main.dsec": IMPORT
    + """import "tools.dsec"
import "agents.dsec"
thread main at lax =
  flow Release in reveal ();
  twice (fun () -> board := !notice);
  visit (fun () -> copy board vault)
""",
}
# A word is swapped for another of its group, which mostly keeps the program well formed.
GROUPS = [
    ["secret", "vault", "report", "notice", "board"],
    ["lax", "audited", "strict"],
    ["Release", "Audit", "all"],
    ["High", "public", "auditor", "admin"],
    ["even", "odd"],
    ["audit", "reveal"],
    ["prelude", "tools", "agents", "main", "absent"],
]
FRAGMENTS = ["\n", "\r\n", "\r", "(", ")", '"', "//", "def ", " in ", ";", "😀", "\u202e", "!", ""]


def random_edit(rng, text, original):
    """Returns (start, end, replacement)."""
    choice = rng.random()
    words = [(m, g) for m in re.finditer(r"\w+", text) for g in GROUPS if m[0] in g]
    lines = list(re.finditer(r".*\n", text))
    if choice < 0.4 and words:
        word, group = rng.choice(words)
        return word.start(), word.end(), rng.choice(group)
    if choice < 0.55 and lines:
        line = rng.choice(lines)
        donor = rng.choice(rng.choice(list(FILES.values())).splitlines(keepends=True))
        return line.start(), rng.choice(line.span()), rng.choice([donor, ""])
    if choice < 0.8:
        start = rng.randint(0, len(text))
        return start, min(len(text), start + rng.choice([0, 0, 1, 12])), rng.choice(FRAGMENTS)
    return 0, len(text), original


def outside_line_end(text, offset):
    return offset - (text[offset - 1 : offset + 1] == "\r\n")


def code_point_position(text, offset):
    lines = re.split(r"\r\n|\r|\n", text[:offset])
    return position(len(lines) - 1, len(lines[-1]))


class SameAnswerTest(ServerTest):
    def fresh_check(self, texts):
        mirror = self.base / "mirror"
        mirror.mkdir(exist_ok=True)
        for name, text in texts.items():
            (mirror / name).write_bytes(text.encode())
        command = [BIN / "dsec", "check", "--format", "json"]
        result = subprocess.run(command, cwd=mirror, capture_output=True, check=False)
        self.assertIn(result.returncode, (0, 1), result.stderr)

        def place(item):
            ends = item["range"].items()
            where = {side: position(at["line"] - 1, at["column"] - 1) for side, at in ends}
            return {"uri": self.uri(item["file"]), "range": where}

        found = {name: [] for name in texts}
        for each in json.loads(result.stdout)["diagnostics"]:
            related = [{"location": place(r), "message": r["message"]} for r in each["related"]]
            message = each["message"].replace(str(mirror), str(self.root))
            found[each["file"]].append((each["code"], place(each)["range"], message, related))
        return found

    def served(self, client):
        client.settle()
        return {
            name: [
                (each["code"], each["range"], each["message"], each.get("relatedInformation", []))
                for each in client.shown(self.uri(name))
            ]
            for name in FILES
        }

    def edit(self, client, rng, texts):
        name = rng.choice(list(FILES))
        uri, before = self.uri(name), texts[name]
        start, end, replacement = random_edit(rng, before, FILES[name])
        start, end = outside_line_end(before, start), outside_line_end(before, end)
        texts[name] = before[:start] + replacement + before[end:]
        if uri not in client.texts and rng.random() < 0.5:
            client.report_changed(self.save(name, texts[name]))
            return
        if uri not in client.texts:
            client.open(uri, before)
        where = {"start": code_point_position(before, start), "end": code_point_position(before, end)}
        client.write(client.change_frame(uri, {"range": where, "text": replacement}))
        if rng.random() < 0.1:
            # Trying fixes edits the workspace, and must leave no trace.
            params = client.about(uri, range=where, context={"diagnostics": []})
            client.request("textDocument/codeAction", params)
        if rng.random() < 0.15:
            self.save(name, texts[name])
            client.close(uri)

    def test_random_edits(self):
        seed = int(os.environ.get("DSEC_SEED", "1"))
        rng = random.Random(seed)
        texts = dict(FILES)
        for name, text in texts.items():
            self.save(name, text)
        client = self.start_in_folder({**RICH, "general": {"positionEncodings": ["utf-32"]}})
        seen = set()
        for step in range(int(os.environ.get("DSEC_EDITS", "150"))):
            for _ in range(rng.choice([1, 1, 1, 4])):
                self.edit(client, rng, texts)
            expected = self.fresh_check(texts)
            self.assertEqual(self.served(client), expected, f"seed {seed}, step {step}: {texts}")
            seen.update(found[0] for each in expected.values() for found in each)
            client.received.clear()
        self.assertLessEqual({"syntax-error", "import-error", "illegal-flow", "unconfined-flow"}, seen)
