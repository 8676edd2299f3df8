"""`dsec fmt` keeps all of a file but its text, or leaves it alone."""

import os
import resource
import shutil
import signal
import struct
import subprocess
import unittest

from program import DSEC, ProgramTest

UNTIDY, TIDY = "def  a=1\n", "def a = 1\n"
NOBODY = 65534
ACCESS, DEFAULT = "system.posix_acl_access", "system.posix_acl_default"


def acl(user):
    """Lets the owner and one more user read and write, and the owning group nothing."""
    anyone = 0xFFFFFFFF
    entries = [(0x01, 6, anyone), (0x02, 6, user), (0x04, 0, anyone), (0x10, 6, anyone)]
    return struct.pack("<I", 2) + b"".join(
        struct.pack("<HHI", *e) for e in [*entries, (0x20, 0, anyone)]
    )


class FormatFilesTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.file = self.folder / self.save("a.dsec", UNTIDY)

    def set_attribute(self, path, name, value):
        try:
            os.setxattr(path, name, value)
        except (AttributeError, OSError) as error:
            self.skipTest(f"this file system has no {name}: {error}")

    def all_but_the_text(self):
        facts = self.file.stat()
        attributes = {name: os.getxattr(self.file, name) for name in os.listxattr(self.file)}
        return facts.st_mode, facts.st_uid, facts.st_gid, attributes, set(self.folder.iterdir())

    def assert_formats_and_keeps_the_rest(self):
        before = self.all_but_the_text()
        self.dsec("fmt", "a.dsec")
        self.assertEqual((self.file.read_text(), self.all_but_the_text()), (TIDY, before))

    def test_extended_attributes(self):
        self.set_attribute(self.file, "user.origin", b"\0here")
        self.set_attribute(self.file, "user.empty", b"")
        self.assert_formats_and_keeps_the_rest()

    def test_an_acl(self):
        self.set_attribute(self.file, ACCESS, acl(NOBODY))
        self.assert_formats_and_keeps_the_rest()

    def test_the_folders_default_acl_is_not_gained(self):
        self.file.chmod(0o640)
        self.set_attribute(self.folder, DEFAULT, acl(NOBODY))
        self.assert_formats_and_keeps_the_rest()

    def test_a_file_with_hard_links_is_refused_and_the_others_are_formatted(self):
        os.link(self.file, self.folder / "twin.txt")
        other = self.folder / self.save("z.dsec", UNTIDY)
        self.assertIn("cannot write a.dsec: its other hard links", self.refusal("fmt"))
        self.assertEqual((self.file.read_text(), other.read_text()), (UNTIDY, TIDY))

    @unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")
    def test_the_owner(self):
        os.chown(self.file, NOBODY, NOBODY)
        self.assert_formats_and_keeps_the_rest()

    @unittest.skipUnless(os.geteuid() == 0, "only root can act as another user")
    def test_another_users_file_is_refused(self):
        self.folder.chmod(0o777)
        self.file.chmod(0o666)
        command = [shutil.copy(DSEC, self.folder), "fmt", self.file]
        before = self.all_but_the_text()
        done = subprocess.run(command, user=NOBODY, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 2)
        self.assertIn("it would lose its owner", done.stderr)
        self.assertEqual((self.file.read_text(), self.all_but_the_text()), (UNTIDY, before))

    def test_being_killed_in_the_write_leaves_nothing_behind(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_FSIZE, (4, 4))

        before = self.all_but_the_text()
        done = subprocess.run([DSEC, "fmt", self.file], preexec_fn=limit, check=False)
        self.assertEqual(done.returncode, -signal.SIGXFSZ)
        self.assertEqual((self.file.read_text(), self.all_but_the_text()), (UNTIDY, before))
