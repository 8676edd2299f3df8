"""Framing, JSON-RPC, the lifecycle, and the ways to connect and to end."""

import json
import os
import signal
import socket
import subprocess
import time

from client import BIN, CLEAN, LEAK, PATIENCE, POOR, Client, ServerTest, codes, frame

PARSE_ERROR, INVALID_REQUEST, METHOD_NOT_FOUND, INVALID_PARAMS = -32700, -32600, -32601, -32602


class FramingTest(ServerTest):
    def symbols_request(self, client):
        request_id = client.expect("workspace/symbol")
        body = {"jsonrpc": "2.0", "id": request_id, "method": "workspace/symbol"}
        return request_id, json.dumps(
            {**body, "params": {"query": "é"}}, ensure_ascii=False
        ).encode()

    def test_headers_in_any_order_and_case(self):
        client = self.start()
        content_type = b"Content-Type: application/vscode-jsonrpc; charset=utf-8\r\n"
        for header in [
            b"Content-Length: %d\r\n" + content_type + b"\r\n",
            content_type + b"Content-Length: %d\r\n\r\n",
            b"content-length:%d\n\n",
            b"Content-Length: %d\r\nX-Content-Length: 1\r\n\r\n",
        ]:
            request_id, body = self.symbols_request(client)
            client.write(header % len(body) + body)
            self.assertEqual(client.reply_to(request_id)["result"], [])
        self.assertNotIn(None, client.replies)

    def test_a_message_split_across_reads(self):
        client = self.start()
        request_id, body = self.symbols_request(client)
        for byte in frame(body):
            client.write(bytes([byte]))
            time.sleep(0.001)
        self.assertEqual(client.reply_to(request_id)["result"], [])

    def test_each_fault_gets_an_error_and_the_server_goes_on(self):
        client = self.start()
        for data, code in [
            (frame(b'{"id": 1, "method": '), PARSE_ERROR),
            (frame(b""), PARSE_ERROR),
            (frame(b"\xff\xfe\x00"), PARSE_ERROR),
            (frame(b"[]"), INVALID_REQUEST),
            (frame(b"42"), INVALID_REQUEST),
            (frame({"method": 7}), INVALID_REQUEST),
            (frame({"id": {}, "method": "shutdown"}), INVALID_REQUEST),
            (frame(b"[" * 100_000), INVALID_REQUEST),
            (b"Content-Type: text\r\n\r\n{}", PARSE_ERROR),
            (b"Content-Length: -1\r\n\r\n", PARSE_ERROR),
            (b"Content-Length: many\r\n\r\n{}", PARSE_ERROR),
            (b"Content-Length: " + b"9" * 40 + b"\r\n\r\n", INVALID_REQUEST),
            (b"stray output" * 1000, PARSE_ERROR),
        ]:
            with self.subTest(data[:40]):
                client.write(data)
                client.settle()
                self.assertEqual(client.replies.pop(None)["error"]["code"], code)

    def test_json_may_be_256_deep(self):
        client = self.start()

        def nested(depth):
            return {"query": "[[{{", "extra": json.loads("[" * depth + "]" * depth)}

        self.assertEqual(client.request("workspace/symbol", nested(254)), [])
        self.assertIn("256", client.refusal("workspace/symbol", nested(255))["message"])

    def test_ids_come_back_as_they_were(self):
        client = self.start()
        for request_id in ["1", "", "é\n", 0, -5, 2**53 + 1]:
            client.ask("workspace/symbol", {"query": ""}, request_id)
            self.assertEqual(client.reply_to(request_id)["id"], request_id)

    def test_bad_params_fail_alone(self):
        client = self.start()
        client.open(self.main, LEAK)
        for params in [None, [], 3, {}, {"textDocument": {"uri": 1}}, client.about(self.main)]:
            for method in ["textDocument/hover", "textDocument/rename", "workspace/executeCommand"]:
                self.assertEqual(client.refusal(method, params)["code"], INVALID_PARAMS)
        for method in ["textDocument/didOpen", "textDocument/didChange", "$/cancelRequest"]:
            client.notify(method, None)
            client.write(frame({"method": method}))
        client.notify("$/unheardOf", {})
        client.write(frame({"id": 12345, "result": None}))
        self.assertEqual(client.refusal("$/unheardOf", {})["code"], METHOD_NOT_FOUND)
        self.assertEqual(client.replace(self.main, "!secret", "true"), [])


class LifecycleTest(ServerTest):
    def test_the_order_of_things(self):
        client = self.connect()
        self.assertEqual(client.refusal("workspace/symbol", {"query": ""})["code"], -32002)
        self.assertEqual(client.request("initialize", None)["serverInfo"]["name"], "dsec-ls")
        self.assertEqual(client.refusal("initialize", {})["code"], INVALID_REQUEST)
        request_id = client.expect("shutdown")
        client.write(frame({"id": request_id, "method": "shutdown"}))
        self.assertIsNone(client.reply_to(request_id)["result"])
        self.assertEqual(client.refusal("workspace/symbol", {"query": ""})["code"], INVALID_REQUEST)
        client.write(frame({"method": "exit"}))
        self.assertEqual(client.process.wait(PATIENCE), 0)

    def test_exit_without_shutdown(self):
        client = self.start()
        client.notify("exit", None)
        self.assertEqual(client.process.wait(PATIENCE), 1)

    def test_what_came_before_the_end_of_input_is_answered(self):
        document = {"uri": self.main, "languageId": "dsec", "version": 1, "text": LEAK}
        process = self.spawn()
        output, _ = process.communicate(
            frame({"id": 1, "method": "initialize", "params": {"capabilities": {}}})
            + frame({"method": "textDocument/didOpen", "params": {"textDocument": document}})
            + b"Content-Length: 50\r\n\r\n{",
            PATIENCE,
        )
        self.assertIn(b"illegal-flow", output)
        self.assertEqual(process.returncode, 1)

    def test_ends_when_nobody_can_read_its_output(self):
        process = self.spawn()
        process.stdout.close()
        process.stdin.write(frame({"id": 1, "method": "initialize"}))
        process.stdin.flush()
        self.assertEqual(process.wait(PATIENCE), 1)

    def test_ends_with_the_named_process_even_before_that_is_reaped(self):
        with subprocess.Popen(["sleep", "600"]) as editor:
            by_flag = self.spawn(f"--clientProcessId={editor.pid}")
            by_params = self.start(processId=editor.pid)
            by_params.settle()
            self.assertIsNone(by_flag.poll())
            editor.kill()
            self.assertEqual(by_flag.wait(PATIENCE), 1)
            self.assertEqual(by_params.process.wait(PATIENCE), 1)

    def test_ends_with_its_parent_though_its_input_stays_open(self):
        client = self.connect(launcher=["sh", "-c", 'trap "exit" USR1; exec 3<&0; "$0" <&3 & wait'])
        client.initialize(POOR)
        client.process.send_signal(signal.SIGUSR1)
        self.assertIsNone(client.incoming.get(timeout=PATIENCE))

    def test_ends_on_a_signal(self):
        client = self.start()
        client.process.terminate()
        self.assertEqual(client.process.wait(PATIENCE), 1)


class CommandLineTest(ServerTest):
    def serve_over(self, listener, flag):
        listener.settimeout(PATIENCE)
        process = self.spawn(flag, stdin=subprocess.DEVNULL)
        with listener.accept()[0] as connection, connection.makefile("rwb") as stream:
            client = Client(process, stream, stream)
            client.initialize(POOR)
            self.assertEqual(codes(client.open(self.main, LEAK)), ["illegal-flow"])
            connection.shutdown(socket.SHUT_WR)
            self.assertEqual(process.wait(PATIENCE), 1)
            client.thread.join(PATIENCE)

    def test_socket(self):
        with socket.create_server(("127.0.0.1", 0)) as listener:
            self.serve_over(listener, f"--socket={listener.getsockname()[1]}")

    def test_pipe(self):
        path = str(self.base / "pipe")
        with socket.create_server(path, family=socket.AF_UNIX) as listener:
            self.serve_over(listener, f"--pipe={path}")

    def test_descriptors_that_do_not_block(self):
        def unblock():
            os.set_blocking(0, False)
            os.set_blocking(1, False)

        client = self.connect(preexec_fn=unblock)
        client.initialize(POOR)
        self.assertEqual(len(client.open(self.main, "def = \n" * 2000)), 2000)

    def test_the_log_has_methods_but_no_source(self):
        log = self.base / "log"
        client = self.connect(f"--log={log}")
        client.initialize(POOR)
        client.open(self.main, CLEAN)
        self.assertIn("textDocument/didOpen took", log.read_text())
        self.assertNotIn("notice", log.read_text())

    def run_with(self, *arguments):
        command = [BIN / "dsec-ls", *arguments]
        return subprocess.run(command, input="", capture_output=True, text=True, check=False)

    def test_version(self):
        self.assertRegex(self.run_with("--version").stdout, r"^dsec-ls \d+\.\d+\.\d+\n$")

    def test_a_wrong_call_gets_one_line_and_status_2(self):
        missing = self.base / "missing"
        for arguments in [
            ["--unknown"],
            ["--socket=many"],
            ["--socket=70000"],
            ["--stdio", f"--pipe={missing}"],
            [f"--pipe={missing}"],
            [f"--log={missing}/log"],
        ]:
            with self.subTest(arguments):
                result = self.run_with(*arguments)
                self.assertEqual((result.returncode, result.stdout), (2, ""))
                self.assertRegex(result.stderr, r"^error: .+\n$")
