"""Keeping the editor's text, and diagnostics after every edit."""

import json

from client import (
    CLEAN,
    IMPORT,
    LEAK,
    POOR,
    RICH,
    ServerTest,
    codes,
    frame,
    range_of,
    span,
    workload,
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

    def test_buffers_that_are_not_files(self):
        client = self.start()
        text = (self.root / "prelude.dsec").read_text() + LEAK.removeprefix(IMPORT)
        for uri in ["untitled:Untitled-1", "untitled:/a/../b.dsec", "git:/main.dsec?ref=HEAD"]:
            self.assertEqual(codes(client.open(uri, text)), ["illegal-flow"])
            self.assertEqual(self.definition_uri(client, uri), uri)
            self.assertEqual(codes(client.change(uri, {"text": IMPORT})), ["import-error"])
            client.close(uri)
            self.assertEqual(client.settled_codes(uri), [])


class SchedulingTest(ServerTest):
    def test_a_burst_of_edits_is_not_checked_one_by_one(self):
        client = self.start()
        client.open(self.main, workload(2000))
        bodies = ["n + 1", "n + !count_1"]
        edits = [{"range": span(5, 15, 5, 99), "text": bodies[n % 2]} for n in range(301)]
        client.write(b"".join(client.change_frame(self.main, edit) for edit in edits))
        self.assertEqual(client.diagnostics(self.main), [])
        self.assertLess(len(client.sent("textDocument/publishDiagnostics")), 150)

    def test_overtaken_and_cancelled_requests_are_dropped(self):
        client = self.start()
        text = workload(2100)
        client.open(self.main, text)
        tokens = "textDocument/semanticTokens/full"
        busy, cancelled, overtaken, kept = (client.expect(tokens) for _ in range(4))

        def ask(request_id):
            return frame({"id": request_id, "method": tokens, "params": client.about(self.main)})

        client.write(
            ask(busy)
            + ask(cancelled)
            + ask(overtaken)
            + frame({"method": "$/cancelRequest", "params": {"id": cancelled}})
            + client.change_frame(self.main, {"range": span(0, 0, 0, 0), "text": "\n"})
            + ask(kept)
        )
        self.assertEqual(client.reply_to(cancelled)["error"]["code"], -32800)
        self.assertEqual(client.reply_to(overtaken)["error"]["code"], -32801)
        self.assertEqual(client.reply_to(kept)["result"]["data"][0], 1)
