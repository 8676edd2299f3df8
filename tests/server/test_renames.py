"""A rename, a list of references and a move reach every importer, or are refused."""

import os
import subprocess

from client import POOR, RICH, ServerTest, edits_by_uri, with_edits

LIBRARY = "var tally : int @ public = 0\ndef local n = n\n"
USER = 'import "../lib.dsec"\ndef bump () = tally := 1\n'


class CompletenessTest(ServerTest):
    def begin(self, capabilities):
        self.library = self.save("lib.dsec", LIBRARY)
        self.client = self.start_in_folder(capabilities)
        self.client.open(self.library, LIBRARY)
        self.rename = self.client.at(self.library, "tally", newName="total", context={})
        self.move = {"files": [{"oldUri": self.library, "newUri": self.uri("tools.dsec")}]}
        return self.client

    def ways_to_find_importers(self):
        request = self.client.request
        return [
            lambda: set(edits_by_uri(request("textDocument/rename", self.rename))) - {self.library},
            lambda: {each["uri"] for each in request("textDocument/references", self.rename)},
            lambda: set(edits_by_uri(request("workspace/willRenameFiles", self.move))),
        ]

    def test_an_importer_whose_folder_has_just_moved(self):
        self.save("0/user.dsec", USER)
        client = self.begin(RICH)
        for step, importers in enumerate(self.ways_to_find_importers()):
            (self.root / str(step)).rename(self.root / str(step + 1))
            move = {"oldUri": self.uri(str(step)), "newUri": self.uri(str(step + 1))}
            client.notify("workspace/didRenameFiles", {"files": [move]})
            self.assertEqual(importers(), {self.uri(f"{step + 1}/user.dsec")})

    def test_an_importer_that_nobody_has_reported(self):
        self.begin(POOR)
        users = set()
        for step, importers in enumerate(self.ways_to_find_importers()):
            users.add(self.save(f"{step}/user.dsec", USER))
            self.assertEqual(importers(), users)

    def test_an_importer_of_a_file_that_has_become_a_link(self):
        self.save("old.dsec", LIBRARY)
        user = self.save("a/user.dsec", USER.replace("lib", "old"))
        client = self.begin(POOR)
        (self.root / "old.dsec").unlink()
        (self.root / "old.dsec").symlink_to("lib.dsec")
        self.assertIn(user, edits_by_uri(client.request("textDocument/rename", self.rename)))

    def assert_refused(self, reason):
        client = self.begin(POOR)
        self.assertIn(reason, client.refusal("textDocument/rename", self.rename)["message"])
        self.assertIn(reason, client.refusal("workspace/willRenameFiles", self.move)["message"])
        local = client.at(self.library, "= |n", newName="m")
        self.assertTrue(client.request("textDocument/rename", local))

    def test_a_folder_that_cannot_be_searched(self):
        subprocess.run(["mkdir", "-p", "/".join(["x" * 200] * 25)], cwd=self.root, check=True)
        self.assert_refused("cannot be searched")

    def test_a_file_that_cannot_be_read(self):
        self.save("huge.dsec", "")
        os.truncate(self.root / "huge.dsec", 32 * 2**20 + 1)
        self.assert_refused("huge.dsec cannot be read")

    def test_a_dangling_link_hides_no_importer(self):
        (self.root / "gone.dsec").symlink_to("nowhere.dsec")
        self.assertTrue(self.begin(POOR).request("textDocument/rename", self.rename))

    def test_a_file_in_no_folder_is_renamed_with_a_warning(self):
        self.begin(POOR).request("textDocument/rename", self.rename)
        self.assertEqual(self.client.sent("window/showMessage"), [])
        alone = self.start(POOR)
        alone.open(self.library, LIBRARY)
        self.assertTrue(alone.request("textDocument/rename", self.rename))
        alone.request("workspace/willRenameFiles", self.move)
        warnings = str(alone.sent("window/showMessage"))
        self.assertEqual(warnings.count("lib.dsec is in no workspace folder"), 2)


class ChangedLinkTest(ServerTest):
    """A buffer stays the one that its path leads to, with or without a report."""

    def check_buffer_follows(self, path, change, *, reported):
        user = self.save("user.dsec", f'import "{path}"\ndef bump () = tally := 1\n')
        client, library = self.start_in_folder(), self.uri(path)
        client.open(library, LIBRARY.replace("int @ public = 0", "bool @ public = true"))
        self.assertEqual(client.settled_codes(user), ["type-mismatch"])
        change()
        if reported:
            client.report_changed(self.uri(path.split("/")[0]))
            self.assertEqual(client.settled_codes(user), ["type-mismatch"])
        rename = client.at(library, "tally", newName="total")
        edits = edits_by_uri(client.request("textDocument/rename", rename))
        self.assertEqual(set(edits), {library, user})
        client.replace(library, "tally", "other")
        self.assertEqual(client.settled_codes(user), ["unknown-name"])

    def test_a_link_becomes_a_file(self):
        self.save("v1.dsec", LIBRARY)
        link = self.root / "lib.dsec"
        for reported in [True, False]:
            link.unlink(missing_ok=True)
            link.symlink_to("v1.dsec")
            self.save("new.txt", LIBRARY)
            self.check_buffer_follows(
                "lib.dsec", lambda: (self.root / "new.txt").replace(link), reported=reported
            )

    def test_a_link_to_a_folder_leads_elsewhere(self):
        self.save("v1/lib.dsec", LIBRARY)
        self.save("v2/lib.dsec", LIBRARY)
        link = self.root / "now"

        def point_to(target):
            link.unlink(missing_ok=True)
            link.symlink_to(target)

        for reported in [True, False]:
            point_to("v1")
            self.check_buffer_follows("now/lib.dsec", lambda: point_to("v2"), reported=reported)


class LinksTest(ServerTest):
    FILES = (
        ("real/lib.dsec", "../prelude.dsec"),
        ("direct.dsec", "real/lib.dsec"),
        ("by_file.dsec", "file.dsec"),
        ("by_folder.dsec", "folder/lib.dsec"),
        ("by_inner.dsec", "box/inner.dsec"),
    )

    def setUp(self):
        super().setUp()
        for name, imported in self.FILES:
            self.save(name, f'import "{imported}"')
        (self.root / "box").mkdir()
        (self.root / "file.dsec").symlink_to("real/lib.dsec")
        (self.root / "folder").symlink_to("real")
        (self.root / "box/inner.dsec").symlink_to(self.root / "real/lib.dsec")
        self.client = self.start_in_folder()

    def imports_after(self, old, new):
        """Of the files that change."""
        move = {"oldUri": self.uri(old), "newUri": self.uri(new)}
        edits = edits_by_uri(self.client.request("workspace/willRenameFiles", {"files": [move]}))
        names = {self.uri(name): name for name, _ in self.FILES}
        return {
            names[uri]: with_edits((self.root / names[uri]).read_text(), each).split('"')[1]
            for uri, each in edits.items()
        }

    def test_only_imports_through_a_moved_link_change(self):
        self.assertEqual(self.imports_after("file.dsec", "new.dsec"), {"by_file.dsec": "new.dsec"})
        self.assertEqual(self.imports_after("folder", "new"), {"by_folder.dsec": "new/lib.dsec"})
        self.assertEqual(self.imports_after("box", "a/b"), {"by_inner.dsec": "a/b/inner.dsec"})

    def test_an_import_goes_round_a_link_that_will_dangle(self):
        self.assertEqual(
            self.imports_after("file.dsec", "box/file.dsec"), {"by_file.dsec": "real/lib.dsec"}
        )
        self.assertEqual(
            self.imports_after("real/lib.dsec", "real/new.dsec"),
            {name: "real/new.dsec" for name, _ in self.FILES[1:]},
        )

    def test_a_moved_importer_keeps_its_link(self):
        self.assertEqual(
            self.imports_after("by_folder.dsec", "box/by_folder.dsec"),
            {"by_folder.dsec": "../folder/lib.dsec"},
        )
