"""The benchmark's results, as a Markdown table."""

from dataclasses import dataclass, field


def shown(seconds: float) -> str:
    return f"{seconds * 1000:,.{0 if seconds >= 0.01 else 2}f} ms"


@dataclass
class Table:
    rows: list[str] = field(default_factory=list)
    missed: bool = False

    def add(self, what: str, measured: str, target: str, *, met: bool, beside: str = "") -> None:
        verdict = "pass" if met else "**miss**"
        self.rows.append(f"| {what} | {measured} | {beside} | {target} | {verdict} |")
        self.missed |= not met

    def note(self, what: str, measured: str) -> None:
        self.rows.append(f"| {what} | {measured} | | none | |")

    def under(self, what: str, time: float, limit: float, beside: str = "") -> None:
        self.add(what, shown(time), f"under {limit * 1000:g} ms", met=time < limit, beside=beside)

    def at_most(self, what: str, time: float, factor: float, base: float, of: str) -> None:
        target = "no slower" if factor == 1 else f"at most {factor:g} times as long"
        self.add(
            what, shown(time), target, met=time <= factor * base, beside=f"{of}: {shown(base)}"
        )

    def faster(self, what: str, time: float, factor: float, clangd: float) -> None:
        target, beside = f"at least {factor:g} times as fast", f"clangd: {shown(clangd)}"
        self.add(what, shown(time), target, met=clangd >= factor * time, beside=beside)

    def __str__(self) -> str:
        head = ["| what | measured | compared with | target | |", "|---|---|---|---|---|"]
        return "\n".join([*head, *self.rows])
