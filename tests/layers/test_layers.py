"""The folders of core/ depend on each other in one direction, that of docs/architecture.md."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).parents[2]
LAYERS = re.findall(r"^\| `core/(\w+)` \|", (ROOT / "docs/architecture.md").read_text(), re.M)


def sources():
    return sorted(path for path in (ROOT / "core").rglob("*") if path.suffix in (".h", ".cpp"))


def layer_of(path):
    return path.relative_to(ROOT / "core").parts[0]


def included_by(path):
    return re.findall(r'^#include "(\w+)/(\w+)', path.read_text(), re.M)


class LayersTest(unittest.TestCase):
    def test_the_map_lists_every_folder(self):
        folders = [path.name for path in (ROOT / "core").iterdir() if path.is_dir()]
        self.assertCountEqual(LAYERS, folders)

    def test_no_folder_includes_a_later_one(self):
        wrong = [
            f"{path.relative_to(ROOT)} includes {top}/{folder}"
            for path in sources()
            for top, folder in included_by(path)
            if top in ("host", "cli", "server")
            or (top == "core" and LAYERS.index(folder) > LAYERS.index(layer_of(path)))
        ]
        self.assertEqual(wrong, [])

    def test_the_verifier_borrows_no_logic_from_what_it_judges(self):
        borrowed = {
            header
            for path in sources()
            if layer_of(path) == "verify"
            for header in re.findall(r'"core/((?:runtime|security)/\w+)', path.read_text())
        }
        self.assertEqual(borrowed, {"runtime/datum", "security/mechanism"})

    def test_no_flag_is_named(self):
        naming = [path for path in sources() if re.search(r"`--[a-z]", path.read_text())]
        self.assertEqual(naming, [])


if __name__ == "__main__":
    unittest.main()
