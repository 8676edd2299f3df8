"""Closed files, the disk, dsec.json and settings."""

import os
import subprocess

from client import CLEAN, LEAK, MIGRATION, POOR, PRELUDE, RICH, SLOW, ServerTest, codes, workload

CREATED, DELETED = 1, 3
STATIC, OTHERWISE = ["unconfined-flow"], ["refused-migration"]


class IndexingTest(ServerTest):
    def test_finds_files_but_skips_hidden_and_build_folders_and_loops(self):
        found = {
            self.save(name, LEAK.replace("prelude", "../prelude"))
            for name in ["a/x.dsec", "b é/y.dsec"]
        }
        for name in [".git/x.dsec", "build/x.dsec", "node_modules/x.dsec", "notes.txt"]:
            self.save(name, "def")
        (self.root / "a/loop").symlink_to(self.root)
        client = self.start_in_folder()
        self.assertEqual(set(client.published), found)
        for uri in found:
            self.assertEqual(codes(client.shown(uri)), ["illegal-flow"])
            self.assertNotIn("version", client.published[uri])

    def test_progress_only_for_a_client_that_shows_it(self):
        rich = self.start_in_folder(RICH)
        rich.settle()
        kinds = [progress["value"]["kind"] for progress in rich.sent("$/progress")]
        self.assertEqual((kinds[0], kinds[-1], kinds.count("end")), ("begin", "end", 1))
        poor = self.start_in_folder(POOR)
        self.assertEqual([message for message in poor.received if "method" in message], [])

    def test_a_file_that_cannot_be_read_is_no_pass(self):
        os.mkfifo(self.root / "pipe.dsec")
        [error] = self.start_in_folder().shown(self.uri("pipe.dsec"))
        self.assertIn("not a regular file", error["message"])

    def test_a_folder_that_cannot_be_read_is_reported_once(self):
        # A path that is too long stops even a user who may read everything.
        subprocess.run(["mkdir", "-p", "/".join(["x" * 200] * 25)], cwd=self.root, check=True)
        client = self.start_in_folder()
        client.report_changed(self.save("main.dsec", LEAK), kind=CREATED)
        self.assertEqual(client.settled_codes(self.main), ["illegal-flow"])
        [warning] = client.sent("window/showMessage")
        self.assertRegex(warning["message"], "xxx are not checked: .*too long")

    def test_a_long_search_delays_no_diagnostics_and_can_be_cancelled(self):
        self.save("many/0.dsec", workload(1000) + "def")
        for number in range(1, 5000):
            os.link(self.root / "many/0.dsec", self.root / f"many/{number}.dsec")
        client = self.start(rootUri=self.root.as_uri())
        [begin, *_] = client.wait_until(lambda: client.sent("$/progress"))
        self.assertEqual(codes(client.open(self.main, LEAK)), ["illegal-flow"])
        self.assertEqual(client.replace(self.main, "!secret", "true"), [])
        end = {"token": begin["token"], "value": {"kind": "end"}}
        self.assertNotIn(end, client.sent("$/progress"))
        client.notify("window/workDoneProgress/cancel", {"token": begin["token"]})
        client.settle()
        self.assertIn(end, client.sent("$/progress"))
        self.assertLess(len(client.published), 5000)

    def test_closed_files_in_other_encodings(self):
        wide = self.save("wide.dsec", LEAK.encode("utf-16"))
        legacy = self.save("legacy.dsec", "// café\n".encode("cp1252"))
        client = self.start_in_folder()
        self.assertEqual(codes(client.shown(wide)), ["illegal-flow"])
        self.assertEqual(codes(client.shown(legacy)), ["encoding"])

    def test_folders_come_and_go(self):
        first, second = self.save("one/a.dsec", "def a = b"), self.save("two/a.dsec", "def a = b")
        one, two = ({"uri": self.uri(name), "name": name} for name in ("one", "two"))
        client = self.start(workspaceFolders=[one])
        self.assertEqual(client.settled_codes(first), ["unknown-name"])
        self.assertEqual(client.settled_codes(second), [])
        event = {"added": [two], "removed": [one]}
        client.notify("workspace/didChangeWorkspaceFolders", {"event": event})
        self.assertEqual(client.settled_codes(first), [])
        self.assertEqual(client.settled_codes(second), ["unknown-name"])
        [symbol] = client.request("workspace/symbol", {"query": "a"})
        self.assertEqual(symbol["location"]["uri"], second)

    def test_a_closed_file_goes_back_to_what_is_on_disk(self):
        self.save("main.dsec", LEAK)
        client = self.start_in_folder()
        self.assertEqual(client.open(self.main, CLEAN), [])
        client.close(self.main)
        self.assertEqual(client.settled_codes(self.main), ["illegal-flow"])


class DiskTest(ServerTest):
    def test_follows_what_the_client_reports(self):
        client = self.start_in_folder()
        self.assertIn("**/*.dsec", str(client.sent("client/registerCapability")))
        client.report_changed(self.save("main.dsec", LEAK), kind=CREATED)
        self.assertEqual(client.settled_codes(self.main), ["illegal-flow"])
        client.report_changed(self.save("prelude.dsec", PRELUDE.replace("@ High", "@ public")))
        self.assertEqual(client.settled_codes(self.main), [])

        (self.root / "prelude.dsec").rename(self.root / "moved.dsec")
        move = {"oldUri": self.uri("prelude.dsec"), "newUri": self.uri("moved.dsec")}
        client.notify("workspace/didRenameFiles", {"files": [move]})
        self.assertIn("import-error", client.settled_codes(self.main))
        (self.root / "main.dsec").unlink()
        client.report_changed(self.main, kind=DELETED)
        self.assertEqual(client.settled_codes(self.main), [])

    def test_follows_a_folder_that_is_reported_without_its_files(self):
        before = self.save("old/a.dsec", "def a = b")
        client = self.start_in_folder()
        (self.root / "old").rename(self.root / "new")
        client.report_changed(self.uri("old"), kind=DELETED)
        client.report_changed(self.uri("new"), kind=CREATED)
        client.wait_for_codes(self.uri("new/a.dsec"), ["unknown-name"])
        self.assertEqual(client.settled_codes(before), [])

    def test_follows_the_disk_for_a_client_that_cannot_watch(self):
        client = self.start_in_folder(POOR)
        self.save("main.dsec", MIGRATION)
        client.wait_for_codes(self.main, STATIC)
        self.save("../dsec.json", '{"mechanism": "dynamic"}')
        client.wait_for_codes(self.main, OTHERWISE)
        self.save("main.dsec", LEAK)
        client.wait_for_codes(self.main, ["illegal-flow"])
        (self.root / "main.dsec").unlink()
        client.wait_for_codes(self.main, [])

    def test_an_edit_is_checked_against_the_disk_as_it_is_now(self):
        client = self.start(POOR)
        self.assertEqual(codes(client.open(self.main, MIGRATION)), STATIC)
        self.save("dsec.json", '{"mechanism": "annotated"}')
        self.assertEqual(codes(client.change(self.main)), OTHERWISE)
        self.save("prelude.dsec", PRELUDE.replace("strict allows {}", "strict allows all"))
        self.assertEqual(client.change(self.main), [])

    def test_follows_a_link_that_is_pointed_elsewhere(self):
        link, lenient = self.root / "link.dsec", PRELUDE.replace("@ High", "@ public")
        self.save("lenient.dsec", lenient)
        link.symlink_to("lenient.dsec")
        client = self.start(POOR)
        client.open(self.uri("lenient.dsec"), lenient)
        self.assertEqual(client.open(self.main, LEAK.replace("prelude", "link")), [])
        for target, expected in [("prelude.dsec", ["illegal-flow"]), ("lenient.dsec", [])]:
            (self.root / "next").symlink_to(target)
            (self.root / "next").replace(link)
            client.wait_for_codes(self.main, expected)

    def test_a_missing_import_is_found_once_it_is_there(self):
        client = self.start(POOR)
        self.assertEqual(codes(client.open(self.main, 'import "late.dsec"')), ["import-error"])
        self.save("late.dsec", "")
        client.wait_for_codes(self.main, [])


class MechanismTest(ServerTest):
    def mechanism(self, client):
        answer = client.request("dsec/mechanism", {"uri": self.main})
        return answer["mechanism"], answer["source"], client.settled_codes(self.main)

    def configure(self, client, settings):
        client.notify("workspace/didChangeConfiguration", {"settings": settings})

    def test_the_setting_then_the_nearest_file_then_static(self):
        client = self.start(POOR)
        client.open(self.main, MIGRATION)
        self.assertEqual(self.mechanism(client), ("static", "default", STATIC))
        client.report_changed(self.save("dsec.json", '{"mechanism": "dynamic"}'))
        self.assertEqual(self.mechanism(client), ("dynamic", "dsec.json", OTHERWISE))
        self.configure(client, {"dsec": {"mechanism": "static"}})
        self.assertEqual(self.mechanism(client), ("static", "setting", STATIC))
        self.configure(client, {"dsec.mechanism": "annotated"})
        self.assertEqual(self.mechanism(client), ("annotated", "setting", OTHERWISE))
        self.configure(client, {"dsec": {"mechanism": None}})
        self.assertEqual(self.mechanism(client), ("dynamic", "dsec.json", OTHERWISE))

    def test_settings_are_fetched_and_lie_over_the_initial_options(self):
        client = self.start(initializationOptions={"mechanism": "dynamic"})
        self.assertEqual(codes(client.open(self.main, MIGRATION)), OTHERWISE)
        client.settings = {"mechanism": "static"}
        self.configure(client, None)
        client.wait_for_codes(self.main, STATIC)

    def test_a_wrong_choice_is_reported_once_and_static_applies(self):
        self.save("dsec.json", '{"mechanism": "lenient"}')
        client = self.start(POOR)
        self.assertEqual(codes(client.open(self.main, MIGRATION)), STATIC)
        client.change(self.main)
        self.configure(client, {"dsec": {"mechanism": "fast"}})
        self.assertEqual(client.settled_codes(self.main), STATIC)
        file, setting = (shown["message"] for shown in client.sent("window/showMessage"))
        self.assertRegex(file, "dsec.json.*lenient")
        self.assertRegex(setting, "dsec.mechanism.*fast")

    def test_what_a_static_file_imports_is_judged_under_static(self):
        self.save("agents/dsec.json", '{"mechanism": "dynamic"}')
        agent = self.save("agents/agent.dsec", MIGRATION.replace("prelude", "../prelude"))
        self.save("agents/middle.dsec", 'import "agent.dsec"')
        client = self.start_in_folder()
        self.assertEqual(client.settled_codes(agent), OTHERWISE)
        client.open(self.main, 'import "agents/middle.dsec"')
        self.assertEqual(client.settled_codes(agent), STATIC)
        client.change(self.main, {"text": ""})
        self.assertEqual(client.settled_codes(agent), OTHERWISE)

    def test_a_strict_file_in_the_middle_makes_its_imports_strict(self):
        self.save("agents/dsec.json", '{"mechanism": "dynamic"}')
        agent = self.save("agents/agent.dsec", MIGRATION.replace("prelude", "../prelude"))
        self.save("middle.dsec", 'import "agents/agent.dsec"')
        client, main = self.start(), self.uri("agents/main.dsec")
        client.open(main, 'import "agent.dsec"')
        self.assertEqual(client.settled_codes(agent), OTHERWISE)
        client.change(main, {"text": 'import "../middle.dsec"'})
        self.assertEqual(client.settled_codes(agent), STATIC)


class TimingTest(ServerTest):
    def timing(self, client):
        answer = client.request("dsec/mechanism", {"uri": self.main})
        return answer["timing"], answer["timingSource"], client.settled_codes(self.main)

    def test_the_setting_then_the_nearest_file_then_error(self):
        client = self.start(POOR)
        client.open(self.main, SLOW)
        self.assertEqual(self.timing(client), ("error", "default", ["illegal-flow"]))
        client.report_changed(self.save("dsec.json", '{"timing": "warn"}'))
        self.assertEqual(self.timing(client), ("warn", "dsec.json", ["timing-leak"]))
        for settings, expected in [
            ({"mechanism": "dynamic"}, ("warn", "dsec.json", ["timing-leak"])),
            ({"timing": "error"}, ("error", "setting", ["illegal-flow"])),
            ({"timing": "warn"}, ("warn", "setting", ["timing-leak"])),
            ({"timing": "off"}, ("error", "setting", ["illegal-flow"])),
        ]:
            client.notify("workspace/didChangeConfiguration", {"settings": {"dsec": settings}})
            self.assertEqual(self.timing(client), expected)
        [complaint] = client.sent("window/showMessage")
        self.assertRegex(complaint["message"], "dsec.timing.*off")

    def test_a_client_that_shows_the_status_hears_of_each_change(self):
        client, silent = self.start(initializationOptions={"showsStatus": True}), self.start()
        for each in (client, silent):
            each.open(self.main, CLEAN)
            each.change(self.main)
            each.notify("workspace/didChangeConfiguration", {"settings": {"dsec.timing": "warn"}})
            each.settle()
        statuses = [(s["uri"], s["mechanism"], s["timing"]) for s in client.sent("dsec/status")]
        self.assertEqual(statuses, [(self.main, "static", "error"), (self.main, "static", "warn")])
        self.assertEqual(silent.sent("dsec/status"), [])

    def test_the_stricter_of_a_file_and_its_importer_wins(self):
        self.save("lenient/dsec.json", '{"timing": "warn"}')
        slow = self.save("lenient/slow.dsec", SLOW.replace("prelude", "../prelude"))
        client = self.start_in_folder()
        self.assertEqual(client.settled_codes(slow), ["timing-leak"])
        client.open(self.main, 'import "lenient/slow.dsec"')
        self.assertEqual(client.settled_codes(slow), ["illegal-flow"])
