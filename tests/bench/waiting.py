"""How long an edit's diagnostics take while the server has other work."""

import itertools
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from editor import Editor, Json, Toggle, place_of
from table import Table, shown

BEHIND_WORK, AMONG_LEAKS = 0.010, 0.005
ROUNDS = 3
MOMENTS = [0.0, 0.25, 0.5, 0.75]  # How far into the other work the edit is sent.
LEAKS = 1000


def time_behind(editor: Editor, edit: Toggle, method: str, params: Json, delay: float) -> float:
    start = editor.ask(f"textDocument/{method}", params)
    time.sleep(delay)
    seconds = editor.await_diagnostics(editor.change(edit, forward=True), errors=True)
    if not editor.await_reply(start)[1]:
        raise ValueError(f"{method} found nothing")
    editor.await_diagnostics(editor.change(edit, forward=False), errors=True)
    return seconds


def add_behind(table: Table, what: str, alone: float, behind: Callable[[float], float]) -> None:
    worst = max(median(behind(moment * alone) for _ in range(ROUNDS)) for moment in MOMENTS)
    table.under(f"an edit behind {what}", worst, BEHIND_WORK, f"that alone: {shown(alone)}")


def measure_requests(table: Table, server: Path, path: Path, edit: Toggle) -> None:
    text = path.read_text()
    line, column = place_of(text, "thread leaking at home = ")
    place = {"line": line, "character": column}
    params = {
        "textDocument": {"uri": path.as_uri()},
        "position": place,
        "range": {"start": place, "end": place},
        "context": {"diagnostics": []},
    }

    def opened() -> Editor:
        editor = Editor([server], path.parent)
        editor.open(path, errors=True)
        editor.settle()
        return editor

    def first_completion(delay: float) -> float:
        with opened() as fresh:
            return time_behind(fresh, edit, "completion", params, delay)

    with opened() as editor:
        alone = editor.request("textDocument/completion", params)[0]
        for what, method in [
            ("formatting", "formatting"),
            ("code actions", "codeAction"),
            ("symbols", "documentSymbol"),
            ("folds", "foldingRange"),
            ("semantic tokens", "semanticTokens/full"),
        ]:
            seconds = editor.request(f"textDocument/{method}", params)[0]
            add_behind(table, what, seconds, partial(time_behind, editor, edit, method, params))
    add_behind(table, "the first completion", alone, first_completion)


def measure_disk(table: Table, server: Path, path: Path, edit: Toggle) -> None:
    """Another file of the same size changes on disk, in every unit."""
    other, text = path.with_name("other.dsec"), path.read_text()
    other.write_text(text)
    changed = {"changes": [{"uri": other.as_uri(), "type": 2}]}
    numbers = itertools.count()

    def rewrite() -> float:
        other.write_text(text.replace("count_", f"tally{next(numbers)}_"))
        return editor.send({"method": "workspace/didChangeWatchedFiles", "params": changed})

    def time_edit() -> float:
        seconds = editor.await_diagnostics(editor.change(edit, forward=True), errors=True)
        undoing = editor.await_diagnostics(editor.change(edit, forward=False), errors=True)
        return max(seconds, undoing)

    def behind(delay: float) -> float:
        rewrite()
        time.sleep(delay)
        seconds = time_edit()
        editor.settle()
        return seconds

    with Editor([server], path.parent) as editor:
        editor.open(path, errors=True)
        editor.settle()
        start = rewrite()
        editor.settle()
        alone = time.perf_counter() - start
        add_behind(table, "a file of that size changing on disk", alone, behind)
        slowest, start = 0.0, rewrite()
        while time.perf_counter() < start + 2 * alone:
            slowest = max(slowest, time_edit())
            time.sleep(0.005)
        table.note("the same, the slowest of edits sent every 5 ms", shown(slowest))
    other.unlink()


def measure_leaks(table: Table, server: Path, path: Path, edit: Toggle) -> None:
    with Editor([server], path.parent) as editor:
        editor.open(path, errors=True)
        for what, toggle in [("an edit", edit), ("a new line at the top", Toggle(0, 0, "", "\n"))]:
            times = [
                editor.await_diagnostics(editor.change(toggle, forward=forward), errors=True)
                for forward in [True, False] * 50
            ]
            table.under(f"{what}, with {LEAKS:,} leaks elsewhere", median(times), AMONG_LEAKS)


def measure_waiting(table: Table, server: Path, text: str, edit: Toggle, folder: Path) -> None:
    """`text` has no errors, and `edit` lies beyond the units that are given leaks."""
    path = folder / "waiting" / "main.dsec"
    path.parent.mkdir()
    path.write_text(text + "thread leaking at home = count_1 :=  !private_1\n")
    measure_requests(table, server, path, edit)
    measure_disk(table, server, path, edit)
    for n in range(1, LEAKS + 1):
        text = text.replace(f"do\n    count_{n} := !count_", f"do\n    count_{n} := !private_", 1)
    path.write_text(text)
    measure_leaks(table, server, path, edit)
