"""Tests `dsec fmt` on real files. The environment variable DSEC names the program."""

import os
import resource
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

UNTIDY = 'def é="€";1 // ü\n'
TIDY = 'def é =\n  "€";\n  1 // ü\n'


class FormatCommand(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return path

    def fmt(self, *arguments, status=0, stdin=b"", **options):
        command = [os.environ["DSEC"], "fmt", *arguments]
        done = subprocess.run(
            command, cwd=self.folder, input=stdin, capture_output=True, check=False, **options
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout.decode(), done.stderr.decode()

    def test_keeps_the_encoding_and_the_line_ends(self):
        marked = ["utf-8", "utf-16-le", "utf-16-be"]
        forms = [("", "utf-8"), ("", "cp1252"), *(("\ufeff", codec) for codec in marked)]
        for mark, codec in forms:
            for end in ["\n", "\r\n", "\r"]:
                with self.subTest(codec=codec, mark=mark, end=end):
                    path = self.write("a.dsec", (mark + UNTIDY.replace("\n", end)).encode(codec))
                    self.fmt("a.dsec")
                    expected = (mark + TIDY.replace("\n", end)).encode(codec)
                    self.assertEqual(path.read_bytes(), expected)

    def test_check_lists_files_and_changes_none(self):
        untidy = self.write("my café/a.dsec", UNTIDY)
        self.write("b.dsec", TIDY)
        self.write("empty.dsec", "")
        self.write("notes.txt", UNTIDY)
        self.assertEqual(self.fmt("--check", status=1), ("my café/a.dsec\n", ""))
        self.assertEqual(untidy.read_bytes(), UNTIDY.encode())
        self.assertEqual(self.fmt(), ("", ""))
        self.assertEqual(self.fmt("--check"), ("", ""))

    def test_formats_stdin_to_stdout(self):
        self.assertEqual(self.fmt("-", stdin=UNTIDY.encode()), (TIDY, ""))
        self.assertEqual(self.fmt("-", stdin=TIDY.encode()), (TIDY, ""))

    def test_replaces_the_file_and_keeps_its_mode_and_links(self):
        path = self.write("real/a.dsec", UNTIDY)
        path.chmod(0o640)
        link = self.folder / "link.dsec"
        link.symlink_to(path)
        with path.open("rb") as reader:
            self.fmt("link.dsec")
            self.assertEqual(reader.read(), UNTIDY.encode())
        self.assertTrue(link.is_symlink())
        self.assertEqual(path.read_bytes(), TIDY.encode())
        self.assertEqual(path.stat().st_mode & 0o777, 0o640)
        self.assertEqual(list(path.parent.iterdir()), [path])

    def test_does_not_touch_a_formatted_file(self):
        path = self.write("a.dsec", TIDY)
        before = path.stat()
        self.fmt()
        self.assertEqual(path.stat().st_ino, before.st_ino)

    def test_a_failed_write_leaves_the_file_whole(self):
        def limit_file_size():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (8, 8))

        path = self.write("a.dsec", UNTIDY)
        _, errors = self.fmt(status=2, preexec_fn=limit_file_size)
        self.assertIn("cannot write a.dsec", errors)
        self.assertEqual(path.read_bytes(), UNTIDY.encode())
        self.assertEqual(list(self.folder.iterdir()), [path])

    def test_reports_what_it_leaves_alone(self):
        path = self.write("a.dsec", "def  a=(\ndef b=missing\n")
        _, errors = self.fmt(status=1)
        self.assertEqual(path.read_bytes(), b"def  a=(\ndef b = missing\n")
        self.assertIn("this `(` is never closed", errors)
        self.assertNotIn("unknown-name", errors)

    def test_goes_on_after_a_missing_file(self):
        path = self.write("a.dsec", UNTIDY)
        _, errors = self.fmt("gone.dsec", "a.dsec", status=2)
        self.assertEqual(errors, "error: cannot read gone.dsec: there is no such file\n")
        self.assertEqual(path.read_bytes(), TIDY.encode())


if __name__ == "__main__":
    unittest.main()
