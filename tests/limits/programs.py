"""Programs that grow in one direction each. A leak at the far end shows that all was checked."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

PRELUDE = (Path(__file__).parents[1] / "cases/prelude.dsec").read_text()
MIB = 1 << 20
MAX_NESTING = 5000
DEEP = MAX_NESTING - 10  # Leaves room for the code around the nest.
FAR = 200_000
MAIN = "thread main at lax ="
LEAK = "notice := !secret"
SECOND_LEAK = f"\nthread other at lax = {LEAK}\n"


@dataclass(frozen=True)
class Program:
    name: str
    write: Callable[[int], str]
    size: int
    outcomes: tuple = (["illegal-flow"],)  # Each is a sorted list of error codes.

    def text(self, size=None):
        return PRELUDE + self.write(size or self.size)


def lines(template, count):
    """In the template, `<i>` counts from 1, and `<h>` is one less."""
    return "".join(
        template.replace("<i>", str(i)).replace("<h>", str(i - 1)) + "\n"
        for i in range(1, count + 1)
    )


def chain(first, each, use):
    """`<n>` in the first line and in the use stands for the number of the last link."""
    return lambda n: f"{first}\n{lines(each, n)}{use}\n".replace("<n>", str(n))


def nest(before, opening, core, closing="", after=""):
    return lambda n: f"{before} {opening * n}{core}{closing * n} {after}\n"


def principals(n):
    pairs = ", ".join(f"p{i} < p{i + 1}" for i in range(n))
    return (
        "principal p0\n"
        + lines("principal p<i>\nvar v<i> : int @ p<i> = 0", n)
        + f"policy Chain = {{{pairs}}}\ndomain site allows Chain\n"
        + lines(f"thread t<i> at site = flow Chain in v{n} := !v<i>", n)
        + f"thread back at site = flow Chain in v1 := !v{n}\n"
    )


def levels_in_one_thread(n):
    return (
        lines("principal p<i>\nvar v<i> : int @ {admin, p<i>} = 0", n)
        + f"{MAIN}\n"
        + lines("if !v<i> > 0 then vault := true;", n)
        + "notice := true\n"
    )


def bits_matched(n):
    """A complete match, where the plain way to tell tries each combination of `n` booleans."""
    arms = (
        ", ".join(value if part == chosen else "_" for part in range(n))
        for chosen in reversed(range(n))
        for value in ("true", "false")
    )
    return "def f bits = match bits with\n" + "".join(f"| ({arm}) -> ()\n" for arm in arms) + "end"


def joined(template, count, separator):
    return separator.join(lines(template, count).splitlines())


def parameters_passed_on(n):
    """Each argument goes to its own part of the result, and only the last is a secret."""
    names = joined("x<i>", n, " ")
    parts = joined("x<i>", n, ", ")
    return (
        f"def f {names} = ({parts})\ndef g {names} = f {names}\n"
        f"{MAIN} let ({parts}) = g {'!board ' * (n - 1)}!secret in\n"
        + lines("notice := x<i>;", n)
        + "()\n"
    )


def parts_taken_apart(n):
    parts = joined("x<i>", n, ", ")
    return (
        f"def turn ({parts}) = ({', '.join(reversed(parts.split(', ')))})\n"
        f"{MAIN} let ({parts}) = turn ({'!board, ' * (n - 1)}!secret) in\n"
        + lines("notice := x<i>;", n)
        + "()\n"
    )


def many_constructors(n):
    return (
        f"type big =\n{lines('| C<i> of bool', n)}"
        f"def copy v = match v with\n{lines('| C<i> x -> C<i> x', n)}end\n"
        f"def last v = match v with | C{n} x -> x | _ -> false end\n"
        f"{MAIN} notice := last (copy (C1 !board)); notice := last (C{n} !secret)\n"
    )


def many_fields(n):
    return (
        f"type big = {{{joined('f<i> : bool', n, ', ')}}}\n"
        f"def copy r = {{{joined('f<i> = r.f<i>', n, ', ')}}}\n"
        f"{MAIN} let r = copy {{{joined('f<i> = !board', n - 1, ', ')}, f{n} = !secret}} in\n"
        + lines("notice := r.f<i>;", n)
        + "()\n"
    )


def many_updates(n):
    return (
        f"type big = {{{joined('f<i> : bool', n, ', ')}}}\n"
        + lines("def set<i> r x = {r with f<i> = x}", n)
        + f"def start = {{{joined('f<i> = true', n, ', ')}}}\n"
        + f"{MAIN} let r = set1 (set{n} start !secret) true in notice := r.f1; notice := r.f{n}\n"
    )


def padded(size):
    code = f"{MAIN} {LEAK}\n"
    room = size - len(PRELUDE.encode()) - len(code)
    return ("//" + "x" * 97 + "\n") * (room // 100) + " " * (room % 100) + code


WRITE = "def f0 () = notice := true"
GUARDED = f"{MAIN} if !secret then f<n> ()"
CALL = "def f0 g = g ()"
CALLED_BACK = f"{MAIN} f<n> (fun () -> {LEAK})"

LONG = {
    "statements": (100_000, nest(MAIN, "vault := !secret;\n", LEAK)),
    "branching_statements": (20_000, nest(MAIN, "if !secret then vault := true;\n", LEAK)),
    "callback_statements": (
        20_000,
        nest("def f g =", "g ();\n", "()", "", f"{MAIN} f (fun () -> {LEAK})"),
    ),
    "list_elements": (100_000, nest(f"{MAIN} [", "true, ", f"({LEAK}; true)", "", "]")),
    "match_arms": (10_000, chain(f"{MAIN} match 0 with", "| <i> -> ()", f"| _ -> {LEAK} end")),
    "declarations": (50_000, chain("", "def f<i> = <i>", f"{MAIN} {LEAK}")),
    "call_chain": (10_000, chain(WRITE, "def f<i> () = f<h> ()", GUARDED)),
    "callback_chain": (10_000, chain(CALL, "def f<i> g = f<h> g", CALLED_BACK)),
    "forward_chain": (
        10_000,
        chain(
            "def f<n> () = notice := true", "def f<h> () = f<i> ()", f"{MAIN} if !secret then f0 ()"
        ),
    ),
    "recursive_group": (10_000, chain(f"{WRITE}; f<n> ()", "def f<i> () = f<h> ()", GUARDED)),
    "recursive_callbacks": (10_000, chain(f"{CALL}; f<n> g", "def f<i> g = f<h> g", CALLED_BACK)),
    "doubling_calls": (2000, chain(WRITE, "def f<i> () = f<h> (); f<h> ()", GUARDED)),
    "doubling_callbacks": (2000, chain(CALL, "def f<i> g = f<h> g; f<h> g", CALLED_BACK)),
    "doubling_wrappers": (2000, chain(CALL, "def f<i> g = f<h> (fun () -> f<h> g)", CALLED_BACK)),
    "doubling_cells": (
        2000,
        chain(
            "def f0 r s = s := !r",
            "def f<i> r s = f<h> r s; f<h> r s",
            f"{MAIN} f<n> secret notice",
        ),
    ),
    "doubling_spawns": (
        2000,
        chain(CALL, "def f<i> g = f<h> g; spawn at lax do f<h> g", CALLED_BACK),
    ),
    "doubling_tests": (
        2000,
        chain(
            CALL, "def f<i> g = allowed Audit then flow Audit in f<h> g else f<h> g", CALLED_BACK
        ),
    ),
    "doubling_locals": (
        2000,
        chain(
            f"{MAIN} let f0 g = g () in",
            "let f<i> g = f<h> g; f<h> g in",
            f"f<n> (fun () -> {LEAK})",
        ),
    ),
    "level_aliases": (
        10_000,
        chain("level L0 = High", "level L<i> = L<h>", f"{MAIN} notice := !(ref @ L<n> true)"),
    ),
    "policy_aliases": (
        10_000,
        chain("policy P0 = Audit", "policy P<i> = P<h> + P<h>", f"{MAIN} flow P<n> in {LEAK}"),
    ),
    "principals": (2000, principals),
    "levels_in_one_thread": (2000, levels_in_one_thread),
    "needed_flows": (10_000, nest(MAIN, f"flow Release in {LEAK};\n", "()", "", SECOND_LEAK)),
    "unused_flows": (10_000, nest(MAIN, "flow Release in ();\n", "()", "", SECOND_LEAK)),
    "flows_in_a_def": (10_000, nest("def f g =", "flow Release in g ();\n", "()", "", SECOND_LEAK)),
    "spawns": (10_000, nest(MAIN, "spawn at lax do vault := !secret;\n", LEAK)),
    "stored_functions": (
        10_000,
        nest(
            f"{MAIN} let r = ref @ public (fun () -> {LEAK}) in",
            "r := (fun () -> !r ()); !r ();\n",
            "()",
        ),
    ),
    "tuple_parts": (10_000, nest(f"{MAIN} (", "true, ", LEAK, "", ")")),
    "lets_that_use_the_last": (
        4000,
        chain(f"{MAIN} let x0 = !secret in", "let x<i> = x<h> == !board in", "notice := x<n>"),
    ),
    "lets_that_call": (
        4000,
        chain(
            f"def same x = x\n{MAIN} let x0 = !secret in",
            "let x<i> = same x<h> in",
            "notice := x<n>",
        ),
    ),
    "closures_that_use_the_last": (
        2000,
        chain(
            f"{MAIN} let x = !secret in let f0 () = x in",
            "let f<i> () = f<h> () in",
            "notice := f<n> ()",
        ),
    ),
    "parameters_passed_on": (200, parameters_passed_on),
    "parts_taken_apart": (1000, parts_taken_apart),
    "constructors": (2000, many_constructors),
    "fields": (2000, many_fields),
    "updates": (2000, many_updates),
    "value_chain": (
        10_000,
        chain("def f0 x = x", "def f<i> x = f<h> x", f"{MAIN} notice := f<n> !secret"),
    ),
    "value_chain_to_a_write": (
        10_000,
        chain("def f0 x = notice := x", "def f<i> x = f<h> x", f"{MAIN} f<n> !secret"),
    ),
    "file_size": (32 * MIB, padded),
}

NESTED = {
    "parentheses": nest(MAIN, "(", LEAK, ")"),
    "lists": nest(MAIN, "[", LEAK, "]"),
    "lets": chain(f"{MAIN} let x0 = !secret in", "let x<i> = x<h> in", "notice := x<n>"),
    "else_ifs": nest(MAIN, "if !board then () else\n", LEAK),
    "left_operators": nest(f"{MAIN} notice := 0 <", "", "(if !secret then 1 else 0)", " + 1"),
    "right_operators": nest(f"{MAIN} notice :=", "!board && ", "!secret"),
    "conses": nest(MAIN, "() :: ", f"[{LEAK}]"),
    "negations": nest(f"{MAIN} notice :=", "not ", "!secret"),
    "loops": nest(MAIN, "while !board do\n", LEAK),
    "spawns": nest(MAIN, "spawn at lax do\n", LEAK),
    "flows": nest(MAIN, "flow Audit in\n", LEAK),
    "tests": nest(MAIN, "allowed Audit then\n", LEAK),
    "matches": nest(MAIN, "match 0 with | _ ->\n", LEAK, " end"),
    "patterns": nest(f"{MAIN} match [] with |", "_ :: ", "_", "", f"-> () | _ -> {LEAK} end"),
    "types": nest(f"{MAIN} ([] : int", "", "", " list", f"); {LEAK}"),
    "parameters": nest("def f", "_ ", f"= {LEAK}"),
}

# Each has as many errors of one code as its size.
MISTAKEN = {
    "leaks_in_one_thread": ("illegal-flow", nest(MAIN, f"{LEAK};\n", "()")),
    "leaks_on_one_line": ("illegal-flow", nest(MAIN, f"{LEAK}; ", "()")),
    "leaks_through_one_chain": (
        "illegal-flow",
        chain(WRITE, "def f<i> () = f<h> ()\nthread t<i> at lax = if !secret then f<i> ()", ""),
    ),
    "unconfined_flows": (
        "unconfined-flow",
        nest("thread main at strict =", "flow Audit in ();\n", "()"),
    ),
    "unknown_names": ("unknown-name", chain("", "def name<i> () = nmae<i>", "")),
    "duplicate_names": ("duplicate-name", nest("def same = 0\n", "def same = 0\n", "")),
    "broken_declarations": ("syntax-error", chain("", "def f<i> () = if (1 then", "")),
}

# Each has a type or an effect of exponential size, which sharing may or may not tame.
EXPLOSIVE = {
    "doubling_types": (
        200,
        chain("def f0 x = (x, x)", "def f<i> x = (f<h> x, f<h> x)", f"{MAIN} f<n> 1; {LEAK}"),
    ),
    "doubling_polymorphic_types": (
        200,
        chain("def f0 = fun x -> x", "def f<i> = (f<h>, f<h>)", f"{MAIN} f<n>; {LEAK}"),
    ),
    "doubling_local_types": (
        200,
        chain(f"{MAIN} let x0 = fun x -> x in", "let x<i> = (x<h>, x<h>) in", LEAK),
    ),
    "doubling_arrows": (200, chain(f"def same x = x\n{MAIN}", "same", f"(); {LEAK}")),
    "squaring_types": (
        40,
        chain("def f0 x = (x, x)", "def f<i> x = f<h> (f<h> x)", f"{MAIN} f<n> 1; {LEAK}"),
    ),
    "deepening_types": (
        40,
        chain("def f0 x = [x]", "def f<i> x = f<h> (f<h> x)", f"{MAIN} f<n> 1; {LEAK}"),
    ),
    "doubling_cases": (60, bits_matched),
    "doubling_policies": (
        60,
        chain(
            f"principal p0\n{CALL}",
            "principal p<i>\ndef f<i> g = f<h> g; flow {p<i> < p0} in f<h> g",
            f"domain free allows all\nthread main at free = f<n> (fun () -> {LEAK})",
        ),
    ),
    "doubling_tested_policies": (
        60,
        chain(
            f"principal p0\n{CALL}",
            "principal p<i>, q<i>\n"
            "def f<i> g = allowed {p<i> < p0} then f<h> g else allowed {q<i> < p0} then f<h> g",
            CALLED_BACK,
        ),
    ),
}

REFUSED = ["illegal-flow", "limit-exceeded"]


def then_another_leak(write):
    return lambda n: write(n) + SECOND_LEAK


BELOW = [Program(name, write, size) for name, (size, write) in LONG.items()] + [
    Program(f"nested_{name}", write, DEEP) for name, write in NESTED.items()
]
REPEATED = [Program(name, write, 5000, ([code],)) for name, (code, write) in MISTAKEN.items()]
PAST = [
    *(
        Program(f"too_many_{name}", then_another_leak(write), FAR, (REFUSED,))
        for name, write in NESTED.items()
    ),
    Program("one_level_too_deep", then_another_leak(NESTED["lets"]), MAX_NESTING + 1, (REFUSED,)),
    Program("open_brackets", nest(MAIN, "([", "", "", SECOND_LEAK), FAR // 2, (REFUSED,)),
    Program("one_byte_too_large", padded, 32 * MIB + 1, (["limit-exceeded"],)),
    *(
        Program(name, then_another_leak(write), size, (REFUSED, ["illegal-flow"]))
        for name, (size, write) in EXPLOSIVE.items()
    ),
]
