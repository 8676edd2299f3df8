"""Runs clang-tidy over the build's unity batches, so that heavy headers are parsed once a folder.

A file that no batch reaches is checked by itself, with the flags of its nearest neighbour.
"""

import argparse
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INCLUDE = re.compile(r'^#include "(.+)"', re.MULTILINE)


@cache
def includes_of(file: Path) -> list[Path]:
    names = INCLUDE.findall(file.read_text(encoding="utf-8"))
    candidates = (folder / name for name in names for folder in (file.parent, ROOT))
    return [path.resolve() for path in candidates if path.is_file()]


def reached_from(unit: Path) -> set[Path]:
    reached, pending = {unit}, [unit]
    while pending:
        found = set(includes_of(pending.pop())) - reached
        reached |= found
        pending += found
    return reached


def units_covering(files: set[Path], build: Path) -> list[Path]:
    """The translation units to check so that each of the files is seen, the largest first."""
    commands = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    compiled = {Path(command["file"]).resolve() for command in commands}
    reach = {unit: reached_from(unit) for unit in compiled if unit.is_file()}
    sources = {file for file in files if file.suffix == ".cpp"}
    units = [unit for unit in reach if reach[unit] & sources]
    units.sort(key=lambda unit: -len(reach[unit]))
    missed = files.difference(*(reach[unit] for unit in units))
    for file in sorted(missed, key=lambda file: (file.suffix, file)):
        if file in missed:
            units.append(file)
            missed -= reached_from(file)
    return units


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("program", help="clang-tidy")
    parser.add_argument("build", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()
    files = {file.resolve() for file in options.files}
    folders = "|".join(sorted({re.escape(str(file.parent)) for file in files}))
    command = [
        options.program,
        "--quiet",
        f"-p={options.build}",
        f"--config-file={ROOT / '.clang-tidy'}",
        f"--header-filter=^({folders})/[^/]*$",
    ]

    def passes(unit: Path) -> bool:
        result = subprocess.run([*command, str(unit)], capture_output=True, text=True, check=False)
        if result.returncode != 0:
            print(result.stdout or result.stderr, flush=True)
        return result.returncode == 0

    with ThreadPoolExecutor(options.jobs) as pool:
        results = list(pool.map(passes, units_covering(files, options.build)))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
