"""Random sessions at an editor, as lists of steps that stay valid when any of them is left out."""

import re

from client import IMPORT, PRELUDE

FILES = {
    "prelude.dsec": PRELUDE,
    "tools.dsec": IMPORT
    + """def copy source target = target := !source
def twice f = f (); f ()
def even n = if n == 0 then true else odd (n - 1)
def odd n = if n == 0 then !board else even (n - 1)
def reveal () requires Release = copy secret notice
def ping n = if n > 0 then pong (n - 1) else !report
def pong n = pang n
def pang n = board := true; ping n
""",
    "far/agents.dsec": """import "../prelude.dsec"
import "../tools.dsec"
level Few = Some
level Some = {admin, auditor}
policy Both = Audit + Release
var memo : bool @ Few = true
var hook : unit -[writes public, reads public]-> unit @ public = tick
def tick () = board := even 2
/// Tells the auditor, where that is allowed: é😀
def audit () = allowed Audit then flow Audit in copy vault report
def visit job = spawn at audited do job ()
thread auditing at lax = visit audit; !hook ()
thread roaming at lax = spawn at audited do flow Audit in report := !memo
""",
    "main.dsec": IMPORT
    + """import "tools.dsec"
import "far/agents.dsec"
thread main at lax =
  flow Release in reveal ();
  twice (fun () -> board := !notice);
  visit (fun () -> copy board vault)
thread other at audited = memo := ping 3
""",
}
CONFIGS = ["dsec.json", "far/dsec.json"]
MECHANISMS = ["static", "dynamic", "annotated"]
# A word is swapped for another of its group, which mostly keeps the program well formed. At a
# declaration that makes a duplicate; in a call it makes or breaks a recursive group.
GROUPS = [
    ["secret", "vault", "report", "notice", "board", "memo"],
    ["lax", "audited", "strict"],
    ["Release", "Audit", "Both", "all"],
    ["High", "Few", "Some", "public", "auditor", "admin"],
    ["even", "odd", "ping", "pong", "pang"],
    ["audit", "reveal", "tick"],
]
FRAGMENTS = ["\n", "\r\n", "\r", "(", ")", '"', "//", "def ", " in ", ";", "😀", "\u202e", "!", ""]
LINES = [line for text in FILES.values() for line in text.splitlines(keepends=True)]


def mutated(rng, name, text):
    choice = rng.random()
    words = [(m, group) for m in re.finditer(r"\w+", text) for group in GROUPS if m[0] in group]
    lines = list(re.finditer(r".*\n", text))
    if choice < 0.45 and words:
        word, group = rng.choice(words)
        start, end, new = word.start(), word.end(), rng.choice(group)
    elif choice < 0.58 and lines:
        line = rng.choice(lines)
        start, end, new = line.start(), rng.choice(line.span()), rng.choice([rng.choice(LINES), ""])
    elif choice < 0.63:
        target = "../" * name.count("/") + rng.choice([*FILES, "absent.dsec"])
        start, end, new = 0, 0, f'import "{target}"\n'
    elif choice < 0.75:
        start = rng.randint(0, len(text))
        end, new = start + rng.choice([0, 0, 1, 12]), rng.choice(FRAGMENTS)
    else:
        return FILES[name]
    return text[:start] + new + text[end:]


def random_session(rng, rounds):
    """Each step is a method of `Replay` and its arguments."""
    disk, buffers = dict(FILES), {}
    for _ in range(rounds):
        for _ in range(rng.choice([1, 1, 1, 4])):
            name, choice = rng.choice(list(FILES)), rng.random()
            if choice < 0.6:
                buffers[name] = mutated(rng, name, buffers.get(name, disk[name] or ""))
                yield "retype", name, buffers[name]
            elif choice < 0.72:
                disk[name] = mutated(rng, name, disk[name] or FILES[name])
                yield "write", name, disk[name]
            elif choice < 0.74:
                disk[name] = None
                yield "write", name, None
            elif choice < 0.79:
                configs = [f'{{"mechanism": "{each}"}}' for each in MECHANISMS]
                yield "write", rng.choice(CONFIGS), rng.choice([*configs, None])
            elif choice < 0.88:
                yield "try_fixes", name
            elif name in buffers:
                unsaved = buffers.pop(name)
                if choice < 0.94:
                    disk[name] = unsaved
                    yield "write", name, unsaved
                yield "close", name
        yield ("compare_diagnostics",)
        if rng.random() < 0.04:
            yield "compare_features", rng.random()


def shrunk(steps, fails):
    """Leaves out ever smaller runs of steps, but never the last, for as long as `fails` holds."""
    size = len(steps)
    while size := size // 2:
        start = 0
        while start < len(steps) - 1:
            fewer = steps[:start] + steps[min(start + size, len(steps) - 1) :]
            if fails(fewer):
                steps = fewer
            else:
                start += size
    return steps
