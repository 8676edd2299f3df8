"""Running and verifying from an editor."""

import json
import subprocess
from pathlib import Path
from urllib.parse import unquote, urlparse

from client import BIN, CLEAN, IMPORT, LEAK, PATIENCE, POOR, RICH, SLOW, ServerTest, codes, span

EXECUTE = "workspace/executeCommand"
ENDLESS = IMPORT + "thread main at lax = while true do notice := not !notice\n"


class CommandsTest(ServerTest):
    def command(self, name, **argument):
        return {"command": f"dsec.{name}", "arguments": [{"uri": self.main, **argument}]}

    def test_run_gives_the_command_lines_answer_for_the_unsaved_text(self):
        self.save("main.dsec", LEAK)
        client = self.start(initializationOptions={"showsResults": True})
        client.open(self.main, CLEAN)
        result = client.request(EXECUTE, self.command("run"))
        self.assertIn("notice", result.pop("text"))
        self.save("main.dsec", CLEAN)
        command = [BIN / "dsec", "run", "main.dsec", "--format", "json"]
        self.assertEqual(result, json.loads(subprocess.check_output(command, cwd=self.root)))
        self.assertFalse(client.sent("window/showDocument") + client.sent("window/showMessage"))

    def test_run_one_thread(self):
        client = self.start()
        client.open(self.main, CLEAN + "thread other at lax = board := true\n")
        store = client.request(EXECUTE, self.command("run", thread="other"))["store"]
        self.assertEqual((store["board"], store["notice"]), (True, False))

    def test_a_thread_of_the_file_hides_one_of_its_imports(self):
        self.save("far.dsec", CLEAN)
        self.save("near.dsec", 'import "far.dsec"')
        client = self.start()
        client.open(self.main, 'import "near.dsec"\n' + CLEAN.replace("notice", "board"))
        store = client.request(EXECUTE, self.command("run", thread="main"))["store"]
        self.assertEqual((store["board"], store["notice"]), (True, False))
        client.replace(self.main, "true", "!secret")
        answer = client.request(EXECUTE, self.command("verify", thread="main"))
        self.assertEqual(answer["results"][0]["verdict"], "violated")

    def test_run_follows_each_files_timing(self):
        self.save(
            "slow/slow.dsec",
            SLOW.replace("prelude", "../prelude").replace("!secret", "!secret && false"),
        )
        self.save("dsec.json", '{"timing": "warn"}')
        client = self.start()
        client.open(self.main, 'import "slow/slow.dsec"')
        self.assertEqual(client.request(EXECUTE, self.command("run"))["status"], "finished")
        client.report_changed(self.save("slow/dsec.json", '{"timing": "error"}'))
        client.settle()
        self.assertIn("slow.dsec", client.refusal(EXECUTE, self.command("run"))["message"])

    def leak_commands(self, client, uri):
        params = client.about(uri, range=span(0, 0, 99, 0), context={"diagnostics": []})
        actions = client.request("textDocument/codeAction", params)
        found = [each for each in actions if each["title"].startswith("Show this leak")]
        return [each if "arguments" in each else each["command"] for each in found]

    def test_each_leak_shows_its_own_witness(self):
        for capabilities in (RICH, POOR):
            client = self.start(capabilities)
            client.open(self.main, LEAK + "thread other at lax = board := !vault\n")
            first, second = self.leak_commands(client, self.main)
            for command, read, unread in [(first, "secret", "vault"), (second, "vault", "secret")]:
                [result] = client.request(EXECUTE, command)["results"]
                self.assertEqual(result["verdict"], "confirmed")
                self.assertIn(f"!{read}", json.dumps(result["witness"]))
                self.assertNotIn(f"!{unread}", json.dumps(result["witness"]))
            client.change(self.main, {"text": CLEAN})
            self.assertIn("no longer", client.refusal(EXECUTE, first)["message"])

    def test_a_leak_in_a_library_is_shown_in_a_program_that_uses_it(self):
        self.save("main.dsec", 'import "lib.dsec"\n' + IMPORT + "thread main at lax = tell ()")
        library = self.save("lib.dsec", IMPORT + "def tell () = notice := !secret")
        client = self.start_in_folder()
        [command] = self.leak_commands(client, library)
        self.assertEqual(client.request(EXECUTE, command)["results"][0]["verdict"], "confirmed")

    def test_refusals_say_why(self):
        client = self.start()
        client.open(self.main, CLEAN)
        self.assertIn(
            "`lax`", client.refusal(EXECUTE, self.command("run", thread="lax"))["message"]
        )
        self.assertIn("dsec.fly", client.refusal(EXECUTE, self.command("fly"))["message"])
        client.change(self.main, {"text": LEAK})
        self.assertIn("line 2: `secret`", client.refusal(EXECUTE, self.command("run"))["message"])

    def test_verify_shows_a_leaks_two_runs_in_a_report_that_goes_with_the_server(self):
        client = self.start(RICH)
        client.open(self.main, LEAK)
        result = client.request(EXECUTE, self.command("verify", thread="main"))
        first = result["results"][0]
        self.assertEqual((first["verdict"], len(first["witness"]["runs"])), ("violated", 2))
        step = first["witness"]["runs"][0]["steps"][0]
        self.assertEqual((step["file"], step["line"]), (str(self.root / "main.dsec"), 2))
        [shown] = client.sent("window/showDocument")
        report = Path(unquote(urlparse(shown["uri"]).path))
        self.assertEqual(report.read_text(), result["text"])
        self.assertEqual(report.parent.stat().st_mode & 0o077, 0)
        client.notify("exit", None)
        client.process.wait(PATIENCE)
        self.assertFalse(report.parent.exists())

    def test_verify_never_passes_what_it_cannot_check(self):
        client = self.start()
        for text, thread, reason in [
            ("thread main at", None, "syntax-error"),
            (CLEAN.replace("true", "1"), "main", "type-mismatch"),
            ('import "absent.dsec"', None, "import-error"),
            (CLEAN, "absent", "`absent`"),
        ]:
            client.open(self.main, text)
            answer = client.request(EXECUTE, self.command("verify", thread=thread))
            self.assertEqual({each["verdict"] for each in answer["results"]}, {"unknown"})
            self.assertIn(reason, answer["text"])

    def test_a_message_where_no_document_can_be_shown(self):
        for capabilities in (POOR, RICH):
            client = self.start(capabilities)
            client.answers["window/showDocument"] = {"success": False}
            client.open(self.main, LEAK)
            text = client.request(EXECUTE, self.command("verify"))["text"]
            client.settle()
            self.assertEqual(client.sent("window/showMessage"), [{"type": 3, "message": text}])

    def start_endless_run(self):
        client = self.start()
        client.open(self.main, ENDLESS)
        request_id = client.ask(EXECUTE, {**self.command("run"), "workDoneToken": "mine"})
        client.wait_until(lambda: client.sent("$/progress"))
        return client, request_id

    def test_a_long_command_delays_no_diagnostics_and_can_be_cancelled(self):
        client, request_id = self.start_endless_run()
        self.assertEqual(codes(client.change(self.main, {"text": LEAK})), ["illegal-flow"])
        client.notify("$/cancelRequest", {"id": request_id})
        self.assertEqual(client.reply_to(request_id)["error"]["code"], -32800)
        progress = [(each["token"], each["value"]["kind"]) for each in client.sent("$/progress")]
        self.assertEqual(progress, [("mine", "begin"), ("mine", "end")])

    def test_cancelling_the_progress_keeps_what_was_done(self):
        client, request_id = self.start_endless_run()
        client.notify("window/workDoneProgress/cancel", {"token": "mine"})
        self.assertEqual(client.reply_to(request_id)["result"]["status"], "interrupted")

    def test_only_eight_commands_may_run_or_wait(self):
        client, _ = self.start_endless_run()
        for _ in range(7):
            client.ask(EXECUTE, self.command("run"))
        self.assertIn("too many", client.refusal(EXECUTE, self.command("run"))["message"])

    def test_shutdown_answers_what_is_running(self):
        client, request_id = self.start_endless_run()
        client.request("shutdown", None)
        self.assertEqual(client.replies[request_id]["error"]["code"], -32800)
        client.notify("exit", None)
        self.assertEqual(client.process.wait(PATIENCE), 0)
