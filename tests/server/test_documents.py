"""Keeping the editor's text, and diagnostics after every edit."""

import json

from client import (
    CLEAN,
    IMPORT,
    LEAK,
    POOR,
    PRELUDE,
    RICH,
    SLOW,
    ServerTest,
    codes,
    edits_by_uri,
    frame,
    range_of,
    span,
)

BEFORE_NAME = 'def text = ("é€😀", '
UNKNOWN = BEFORE_NAME + "nowhere)\n"


class DiagnosticsTest(ServerTest):
    def test_a_leak_becomes_unconfined_and_then_goes(self):
        client = self.start()
        text = LEAK.replace("lax", "strict")
        [leak] = client.open(self.main, text)
        self.assertEqual((leak["code"], leak["severity"]), ("illegal-flow", 1))
        read = {"uri": self.main, "range": range_of(text, "!secret")}
        self.assertIn(read, [related["location"] for related in leak["relatedInformation"]])
        declared = client.replace(self.main, "notice", "flow Release in notice")
        self.assertEqual(codes(declared), ["unconfined-flow"])
        self.assertEqual(client.replace(self.main, "strict", "lax"), [])

    def test_every_version_is_answered_even_if_nothing_differs(self):
        client = self.start()
        client.open(self.main, CLEAN)
        self.assertEqual(client.change(self.main), [])
        self.assertEqual(client.change(self.main, {"text": CLEAN}), [])
        published = client.sent("textDocument/publishDiagnostics")
        self.assertEqual([each["version"] for each in published], [1, 2, 3])

    def test_a_poor_client_gets_related_places_as_text_and_no_tags(self):
        text = LEAK + "thread idle at lax = flow Release in ()\n"
        leak, unused = self.start(RICH).open(self.main, text)
        self.assertEqual((unused["severity"], unused["tags"]), (2, [1]))
        poor_leak, poor_unused = self.start(POOR).open(self.main, text)
        self.assertNotIn("relatedInformation", poor_leak)
        self.assertNotIn("tags", poor_unused)
        for related in leak["relatedInformation"]:
            self.assertIn(related["message"], poor_leak["message"])

    def test_neovim_gets_related_places_as_text_until_it_shows_them_itself(self):
        for version, as_text in [("0.7.2", True), ("0.11.4+v0.11.4", True), ("0.12.0", False)]:
            client = self.start(clientInfo={"name": "Neovim", "version": version})
            [leak] = client.open(self.main, LEAK)
            read = leak["relatedInformation"][0]["message"]
            self.assertEqual(f"\nline 2: {read}" in leak["message"], as_text)

    def test_closing_clears_the_document_and_what_only_it_imported(self):
        library = self.save("library.dsec", "def broken = nowhere\n")
        client = self.start()
        client.open(self.main, 'import "library.dsec"\n' + LEAK)
        self.assertEqual(client.settled_codes(library), ["unknown-name"])
        client.close(self.main)
        self.assertEqual(client.settled_codes(self.main), [])
        self.assertEqual(client.settled_codes(library), [])

    def test_removing_an_import_clears_the_imported_file(self):
        library = self.save("library.dsec", "def broken = nowhere\n")
        self.save("middle.dsec", 'import "library.dsec"\n')
        client = self.start()
        client.open(self.main, 'import "middle.dsec"\n')
        self.assertEqual(client.settled_codes(library), ["unknown-name"])
        client.change(self.main, {"text": ""})
        self.assertEqual(client.settled_codes(library), [])

    def test_an_unsaved_buffer_wins_over_the_disk_until_it_is_closed(self):
        client = self.start()
        client.open(self.main, LEAK)
        prelude = self.uri("prelude.dsec")
        client.open(prelude, (self.root / "prelude.dsec").read_text())
        client.settle()
        client.received.clear()
        client.replace(prelude, "secret : bool @ High", "secret : bool @ public")
        self.assertEqual(client.settled_codes(self.main), [])
        order = [each["uri"] for each in client.sent("textDocument/publishDiagnostics")]
        self.assertEqual(order, [prelude, self.main])
        self.assertTrue(client.sent("workspace/inlayHint/refresh"))
        client.close(prelude)
        self.assertEqual(client.settled_codes(self.main), ["illegal-flow"])

    def test_a_lost_change_is_no_pass(self):
        client = self.start()
        client.open(self.main, CLEAN)
        [lost] = client.change(self.main, {"range": "here", "text": "!secret"})
        self.assertEqual(lost["severity"], 1)
        self.assertIn("not checked", lost["message"])
        self.assertEqual(
            client.refusal("textDocument/formatting", client.about(self.main))["code"], -32801
        )
        self.assertEqual(client.change(self.main, {"text": CLEAN}), [])

    def test_a_change_in_an_unreadable_message_is_no_pass(self):
        client, other = self.start(), self.uri("other.dsec")
        client.open(self.main, CLEAN)
        client.open(other, CLEAN)
        whole = client.change_frame(self.main, {"text": LEAK})
        client.write(frame(whole.split(b"\r\n\r\n")[1][:-1]))
        space = {"range": span(9, 0, 9, 0), "text": " "}
        self.assertEqual(client.change(other, space), [])
        self.assertIn("not checked", client.change(self.main, space)[0]["message"])
        verify = {"command": "dsec.verify", "arguments": [{"uri": self.main}]}
        self.assertIn("was lost", client.refusal("workspace/executeCommand", verify)["message"])
        rename = client.at(other, "notice", newName="memo")
        self.assertIn("was lost", client.refusal("textDocument/rename", rename)["message"])
        self.assertEqual(codes(client.open(self.main, LEAK)), ["illegal-flow"])

    def test_versions_may_skip_numbers(self):
        client = self.start()
        client.open(self.main, LEAK)
        client.write(frame(b"{"))
        client.versions[self.main] += 5
        self.assertEqual(client.replace(self.main, "!secret", "true"), [])


class PositionsTest(ServerTest):
    def test_columns_in_each_encoding(self):
        for offered, chosen, column in [
            (None, "utf-16", len(BEFORE_NAME) + 1),
            (["utf-16", "utf-8"], "utf-8", len(BEFORE_NAME.encode())),
            (["utf-32"], "utf-32", len(BEFORE_NAME)),
        ]:
            with self.subTest(chosen):
                client = self.start({"general": {"positionEncodings": offered}})
                self.assertEqual(client.capabilities["positionEncoding"], chosen)
                [unknown] = client.open(self.main, UNKNOWN)
                self.assertEqual(unknown["range"], span(0, column, 0, column + 7))
                edit = {"range": unknown["range"], "text": "1"}
                self.assertEqual(client.change(self.main, edit), [])

    def test_each_kind_of_line_end(self):
        client = self.start()
        for end in ["\n", "\r\n", "\r"]:
            with self.subTest(end):
                text = f"// one{end}def a = 1{end}{end}def b = nowhere{end}"
                [unknown] = client.open(self.main, text)
                self.assertEqual(unknown["range"], span(3, 8, 3, 15))
                [unknown] = client.change(self.main, {"range": span(0, 99, 1, 0), "text": ""})
                self.assertEqual(unknown["range"], span(2, 8, 2, 15))

    def test_a_byte_order_mark_counts_as_a_column(self):
        [unknown] = self.start().open(self.main, "\ufeffdef b = nowhere")
        self.assertEqual(unknown["range"], span(0, 9, 0, 16))

    def test_ranges_past_the_end_or_backwards(self):
        client = self.start()
        client.open(self.main, "def a x = 1")
        [unknown] = client.change(self.main, {"range": span(7, 0, 2**40, 3), "text": " + b"})
        self.assertEqual(unknown["range"], span(0, 14, 0, 15))
        self.assertEqual(client.change(self.main, {"range": span(0, 500, 0, 11), "text": ""}), [])
        params = client.about(self.main, position={"line": 99, "character": -1})
        self.assertIsNone(client.request("textDocument/definition", params))

    def test_changes_in_one_message_apply_in_order(self):
        client = self.start()
        client.open(self.main, "def a = 1\n")
        [unknown] = client.change(
            self.main,
            {"range": span(0, 0, 0, 0), "text": "\n\n"},
            {"range": span(2, 8, 2, 9), "text": "b"},
        )
        self.assertEqual(unknown["range"], span(2, 8, 2, 9))

    def test_lone_surrogates_and_stray_bytes_lose_no_edit(self):
        client = self.start()
        for raw in [rb"\ud83d", rb"\ude00", b"\xed\xa0\xbd", b"\xe9"]:
            with self.subTest(raw):
                client.open(self.main, "")
                client.versions[self.main] = 2
                params = {
                    "textDocument": {"uri": self.main, "version": 2},
                    "contentChanges": [{"text": 'def a = ("#\\\\ud800", b)'}],
                }
                body = json.dumps({"method": "textDocument/didChange", "params": params})
                client.write(frame(body.encode().replace(b"#", raw)))
                self.assertEqual(client.diagnostics(self.main)[0]["range"], span(0, 21, 0, 22))


class UrisTest(ServerTest):
    def definition_uri(self, client, uri):
        return client.request("textDocument/definition", client.at(uri, "secret"))[0]["targetUri"]

    def test_uris_come_back_as_the_client_spells_them(self):
        self.save("a é+b/prelude.dsec", (self.root / "prelude.dsec").read_text())
        for folder in [
            f"file://{self.root}/a%20%c3%a9%2bb",
            f"file:{self.root}/a é+b",
            f"file://localhost{self.root}/%61%20%C3%A9+b",
        ]:
            with self.subTest(folder):
                client = self.start()
                uri = f"{folder}/main.dsec"
                self.assertEqual(codes(client.open(uri, LEAK)), ["illegal-flow"])
                self.assertEqual(self.definition_uri(client, uri), f"{folder}/prelude.dsec")

    def test_links_are_never_resolved(self):
        self.save("closed.dsec", LEAK)
        link = self.base / "link"
        link.symlink_to(self.root)
        client = self.start(rootUri=link.as_uri() + "/")
        uri = (link / "main.dsec").as_uri()
        client.open(uri, LEAK)
        self.assertEqual(self.definition_uri(client, uri), (link / "prelude.dsec").as_uri())
        self.assertEqual(client.settled_codes((link / "closed.dsec").as_uri()), ["illegal-flow"])
        self.assertNotIn(self.root.as_uri(), json.dumps(client.received))

    def test_one_file_open_under_two_names_has_two_texts(self):
        self.save("main.dsec", CLEAN)
        (self.root / "alias.dsec").symlink_to("main.dsec")
        client = self.start()
        client.open(self.main, CLEAN)
        self.assertEqual(codes(client.open(self.uri("alias.dsec"), LEAK)), ["illegal-flow"])
        self.assertEqual(client.replace(self.main, "true", "false"), [])
        client.close(self.uri("alias.dsec"))
        self.assertEqual(client.settled_codes(self.uri("alias.dsec")), [])
        self.assertEqual(codes(client.replace(self.main, "false", "!vault")), ["illegal-flow"])

    def test_the_buffer_that_remains_of_two_is_the_one_that_importers_see(self):
        text = IMPORT + "def value () = true\n"
        self.save("main.dsec", 'import "lib.dsec"\n' + CLEAN.replace("true", "value ()"))
        self.save("lib.dsec", text)
        (self.root / "alias.dsec").symlink_to("lib.dsec")
        for names in [("lib.dsec", "alias.dsec"), ("alias.dsec", "lib.dsec")]:
            first, second = map(self.uri, names)
            client = self.start_in_folder()
            client.open(first, text)
            client.open(second, text)
            rename = client.at(second, "value", newName="worth")
            self.assertIn("another name", client.refusal("textDocument/rename", rename)["message"])
            self.assertEqual(len(client.request("workspace/symbol", {"query": "value"})), 1)
            client.close(first)
            edit = client.request("textDocument/rename", rename)
            self.assertEqual(set(edits_by_uri(edit)), {second, self.main})
            client.replace(second, "true", "!secret")
            self.assertEqual(client.settled_codes(self.main), ["illegal-flow"])

    def test_a_diff_view_has_no_false_error_and_doubles_nothing(self):
        text = CLEAN + "def twin = 1\n"
        self.save("main.dsec", text)
        client = self.start_in_folder()
        absolute = text.replace("prelude", f"{self.root}/prelude")
        for view in [
            f"git:{self.root}/main.dsec?HEAD",
            f"fugitive://{self.root}/.git//0/main.dsec",
        ]:
            self.assertEqual(client.open(view, text), [])
            self.assertEqual(
                len(client.request("textDocument/documentSymbol", client.about(view))), 2
            )
            self.assertEqual(len(client.request("workspace/symbol", {"query": "twin"})), 1)
            client.open(view, absolute)
            client.open(self.main, text)
            params = client.at(self.main, "notice", newName="memo", context={})
            self.assertNotIn(view, edits_by_uri(client.request("textDocument/rename", params)))
            self.assertNotIn(view, json.dumps(client.request("textDocument/references", params)))

    def test_a_diff_view_has_the_rules_of_its_file(self):
        self.save("sub/dsec.json", '{"timing": "warn"}')
        client = self.start()
        for view in [
            f"git:{self.root}/sub/a.dsec?x",
            f"fugitive://{self.root}/.git//f00/sub/a.dsec",
        ]:
            self.assertEqual(
                codes(client.open(view, SLOW.replace(IMPORT, PRELUDE))), ["timing-leak"]
            )

    def test_buffers_that_are_not_files(self):
        client = self.start()
        text = (self.root / "prelude.dsec").read_text() + LEAK.removeprefix(IMPORT)
        for uri in ["untitled:Untitled-1", "untitled:/a/../b.dsec", "remote:/main.dsec"]:
            self.assertEqual(codes(client.open(uri, text)), ["illegal-flow"])
            self.assertEqual(self.definition_uri(client, uri), uri)
            self.assertEqual(codes(client.change(uri, {"text": IMPORT})), ["import-error"])
            client.close(uri)
            self.assertEqual(client.settled_codes(uri), [])
