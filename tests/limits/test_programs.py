"""Each limit on source text, from both sides and through both programs."""

import os
import sys
import unittest
from collections import Counter
from pathlib import Path

from capped import cap, check
from programs import BELOW, LEAK, MAIN, MIB, PAST, PRELUDE, REPEATED

sys.path.append(str(Path(__file__).parents[1] / "server"))
from client import BIN, RICH, ServerTest  # noqa: E402


class Limits:
    """The tests, for any `errors_in`."""

    def errors_of(self, text):
        self.save("main.dsec", text)
        return self.errors_in("main.dsec")

    def test_below_a_limit_the_one_leak_is_found(self):
        for program in BELOW:
            with self.subTest(program.name):
                self.assertEqual(self.errors_of(program.text()), ["illegal-flow"])

    def test_each_of_many_mistakes_is_reported(self):
        count = 500  # More would mostly time the client, which validates each diagnostic.
        for program in REPEATED:
            with self.subTest(program.name):
                errors = self.errors_of(program.text(count))
                self.assertEqual(Counter(errors), {program.outcomes[0][0]: count})

    def test_past_a_limit_is_an_error_that_hides_no_other(self):
        for program in PAST:
            with self.subTest(program.name):
                self.assertIn(sorted(set(self.errors_of(program.text()))), program.outcomes)

    def save_huge_file(self):
        self.save("huge.dsec", "")
        os.truncate(self.root / "huge.dsec", 16384 * MIB)

    def test_what_is_no_source_file_cannot_be_imported(self):
        (self.root / "folder.dsec").mkdir()
        os.mkfifo(self.root / "pipe.dsec")
        (self.root / "endless.dsec").symlink_to("/dev/zero")
        (self.root / "loop.dsec").symlink_to("loop.dsec")
        (self.root / "alias.dsec").symlink_to("main.dsec")
        self.save_huge_file()
        for name in ["folder", "pipe", "endless", "loop", "main", "alias", "huge"]:
            with self.subTest(name):
                errors = self.errors_of(f'import "{name}.dsec"\n{PRELUDE}{MAIN} {LEAK}\n')
                refusal = {"import-error", "limit-exceeded"} if name == "huge" else {"import-error"}
                self.assertEqual(set(errors) - refusal, {"illegal-flow"})
                self.assertTrue(set(errors) & refusal)

    def test_a_long_chain_of_imports(self):
        count = 2000
        self.save("f0.dsec", 'import "prelude.dsec"\ndef f0 () = notice := true\n')
        for i in range(1, count + 1):
            self.save(f"f{i}.dsec", f'import "f{i - 1}.dsec"\ndef f{i} () = f{i - 1} ()\n')
        text = f'import "prelude.dsec"\nimport "f{count}.dsec"\n{MAIN} if !secret then f{count} ()'
        self.assertEqual(self.errors_of(text), ["illegal-flow"])


class CommandTest(Limits, ServerTest):
    def errors_in(self, name):
        checked = check(BIN / "dsec", self.root / name)
        self.assertEqual(checked.status, 1)
        return checked.errors

    def test_a_huge_file_is_refused_unread(self):
        self.save_huge_file()
        self.assertEqual(self.errors_in("huge.dsec"), ["limit-exceeded"])


class LanguageServerTest(Limits, ServerTest):
    def errors_in(self, name):
        client = self.connect(preexec_fn=cap)
        try:
            client.initialize(RICH)
            found = client.open(self.uri(name), (self.root / name).read_text())
            after = client.open(self.uri("after.dsec"), f"{PRELUDE}{MAIN} {LEAK}")
            self.assertEqual([each["code"] for each in after], ["illegal-flow"])
        finally:
            client.writer.close()
            client.process.wait()
        return [each["code"] for each in found if each["severity"] == 1]


if __name__ == "__main__":
    unittest.main()
