"""Edits go first, and what they overtake is still answered rightly."""

import random

from client import CLEAN, LEAK, POOR, ServerTest, codes, frame, range_of, span, with_edits, workload

LARGE = workload(4000)
NEW_LINE = {"range": span(0, 0, 0, 0), "text": "\n"}


class SchedulingTest(ServerTest):
    def test_a_burst_of_edits_is_not_checked_one_by_one(self):
        client = self.start()
        client.open(self.main, workload(2000))
        bodies = ["n + 1", "n + !count_1"]
        edits = [{"range": span(5, 15, 5, 99), "text": bodies[n % 2]} for n in range(301)]
        client.write(b"".join(client.change_frame(self.main, edit) for edit in edits))
        self.assertEqual(client.diagnostics(self.main), [])
        self.assertLess(len(client.sent("textDocument/publishDiagnostics")), 150)

    def test_a_request_is_dropped_once_it_is_cancelled(self):
        client = self.start()
        client.open(self.main, LARGE)
        request_id, request = client.request_frame(
            "textDocument/formatting", client.about(self.main)
        )
        client.write(request + frame({"method": "$/cancelRequest", "params": {"id": request_id}}))
        self.assertEqual(client.reply_to(request_id)["error"]["code"], -32800)


class OvertakenTest(ServerTest):
    def overtake(self, client, requests, *changes):
        """Returns the replies. Formatting goes in front, so that the rest has time to arrive."""
        requests = [("formatting", client.about(self.main)), *requests]
        ids, frames = zip(
            *(client.request_frame(f"textDocument/{name}", params) for name, params in requests),
            strict=True,
        )
        client.write(b"".join([*frames, *(client.change_frame(self.main, c) for c in changes)]))
        client.diagnostics(self.main)
        self.assertNotIn(ids[0], client.replies)
        return [client.reply_to(request_id) for request_id in ids]

    def test_each_request_is_answered_for_the_text_that_it_was_about(self):
        client = self.start()
        text = LARGE + "def  late=secrte def secret = 1\n"
        client.open(self.main, text)
        requests = [
            *[(name, client.about(self.main)) for name in ["documentSymbol", "foldingRange"]],
            ("semanticTokens/full", client.about(self.main)),
            ("hover", client.at(self.main, "step_7 n")),
            ("completion", client.at(self.main, "= step_7|")),
            ("references", client.at(self.main, "step_7 n", context={})),
            ("rename", client.at(self.main, "step_7 n", newName="seventh")),
            ("codeAction", client.about(self.main, range=range_of(text, "secrte"), context={})),
        ]
        expected = [client.request(f"textDocument/{name}", params) for name, params in requests]
        self.assertTrue(all(expected))
        removal = {"range": span(100, 0, 200, 0), "text": ""}
        formatting, *replies = self.overtake(client, requests, NEW_LINE, removal, NEW_LINE)
        self.assertEqual([reply.get("result") for reply in replies], expected)
        self.assertIn("def late = secrte\n", with_edits(text, formatting["result"]))

    def test_going_back_leaves_no_trace_whatever_the_edits_and_line_ends(self):
        client, chance = self.start(), random.Random(1)
        text = LARGE + "def  a=1\r\ndef  b=2\rdef  c=3\n\n"
        client.open(self.main, text)
        top = LARGE.count("\n")
        for _ in range(8):
            expected = client.request("textDocument/formatting", client.about(self.main))
            changes = []
            for _ in range(4):
                start = chance.randrange(len(LARGE), len(text) + 1)
                piece = chance.choice(["\r", "\n", "\r\n", "", "def  d=4"])
                text = text[:start] + piece + text[start + chance.randrange(3) :]
                tail = {"range": span(top, 0, 2**30, 0), "text": text[len(LARGE) :]}
                changes.append(chance.choice([tail, {"text": text}]))
            [reply] = self.overtake(client, [], *changes)
            self.assertEqual(reply["result"], expected)
        client.settle()
        self.assertEqual(client.shown(self.main), self.start().open(self.main, text))

    def test_no_edit_is_made_for_an_old_text_unless_it_can_say_so(self):
        client = self.start({"workspace": {"applyEdit": True}})
        text = LARGE + "def late = step_77x\n"
        client.open(self.main, text)
        actions = client.about(self.main, range=range_of(text, "step_77x"), context={})
        self.assertTrue(client.request("textDocument/codeAction", actions))
        rename = client.at(self.main, "step_7 n", newName="seventh")
        _, fixes, renamed = self.overtake(
            client, [("codeAction", actions), ("rename", rename)], NEW_LINE
        )
        self.assertEqual((fixes["result"], renamed["error"]["code"]), ([], -32803))


class LargeFileOnDiskTest(ServerTest):
    def test_an_edit_does_not_wait_for_it(self):
        large = self.save("large.dsec", LARGE)
        client = self.start_in_folder()
        client.open(self.main, CLEAN)
        self.save("large.dsec", LARGE.replace("count", "tally") + "def a = b")
        changed = {"changes": [{"uri": large, "type": 2}]}
        report = frame({"method": "workspace/didChangeWatchedFiles", "params": changed})
        client.write(report + client.change_frame(self.main, {"text": LEAK}))
        self.assertEqual(codes(client.diagnostics(self.main)), ["illegal-flow"])
        self.assertEqual(client.shown(large), [])
        self.assertEqual(client.settled_codes(large), ["unknown-name"])

    def test_an_importer_never_sees_it_half_read(self):
        self.save("large.dsec", LARGE)
        client = self.start(POOR)
        client.open(self.main, 'import "large.dsec" def a () = !tally_1 + !tally_100')
        self.save("large.dsec", LARGE.replace("count", "tally"))
        self.assertEqual(client.change(self.main), [])

    def test_it_ends_as_a_fresh_server_reads_it(self):
        large = self.save("large.dsec", LARGE)
        client = self.start_in_folder()
        for text in [
            LARGE.replace("step_50 n", "step_50 m"),
            ("def a = b\n" * 2 + LARGE + "def c = d").replace("\n", "\r\n"),
            "def a = b",
            ("// café\n" + LARGE).encode("cp1252"),
            ("// café\n" + LARGE).encode(),
            None,
            LARGE.replace("\n", "\r") + "def a = b",
        ]:
            if text is None:
                (self.root / "large.dsec").unlink()
            else:
                self.save("large.dsec", text)
            client.report_changed(large)
            client.settle()
            fresh = self.start_in_folder()
            self.assertEqual(client.shown(large), fresh.shown(large))
            fresh.end()


class ManyLeaksTest(ServerTest):
    def test_leaks_that_only_moved_are_as_a_fresh_server_explains_them(self):
        text = CLEAN + "def peek () = !secret\n"
        text += "".join(
            f'thread t{n} at lax = let e = "é" in notice := peek ()\n' for n in range(20)
        )
        text = text.replace("thread t3", 'def word = "é" thread t3')
        client = self.start(POOR)
        client.open(self.main, text)
        for old, new in [
            ("def peek", "\n\ndef peek"),
            ('word = "é"', 'word = "ab"'),
            ("!secret", "!vault"),
            ("t7", "seventh"),
        ]:
            shown = client.replace(self.main, old, new)
            self.assertEqual(len(shown), 20)
            self.assertEqual(shown, self.start(POOR).open(self.main, client.texts[self.main]))
