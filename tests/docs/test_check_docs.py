"""Shows that check_docs.py notices each way in which a page can be wrong. Usage: ... DSEC"""

import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
from check_docs import complaints_about  # noqa: E402

DSEC = Path(sys.argv.pop(1)).resolve()


class CheckDocs(unittest.TestCase):
    def test_each_wrong_block_gets_one_complaint(self):
        for block in (
            "dsec\ndef a = b",
            "dsec\ndef a = 1 // error: unknown-name",
            "dsec\ndef a = b // error: type-mismatch",
            "dsec fragmnet\ndef a = 1",
            "dsec fragment\nif a b",
            "dsec from=examples/first-leak.dsec\nprincipal nobody",
            "console\n$ echo one\ntwo",
            "console\n$ echo one; echo two\none",
            "console\n$ echo one\n...\nt...",
            "console\n$ make",
        ):
            with self.subTest(block):
                self.assertEqual(len(complaints_about(DSEC, f"```{block}\n```\n")), 1)

    def test_a_right_page_gets_none(self):
        blocks = (
            "dsec file=a.dsec\ndef a = 1",
            "dsec continues\ndef b = (a, c) // error: unknown-name",
            "dsec fragment\nif a then b",
            "console\n$ cat a.dsec\ndef a...\n...",
        )
        self.assertEqual(complaints_about(DSEC, "".join(f"```{b}\n```\n" for b in blocks)), [])


unittest.main()
