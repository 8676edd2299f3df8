"""Below each limit the server answers; past it, it refuses and goes on. All under a memory cap."""

import resource
import threading
from pathlib import Path

from client import CLEAN, LEAK, PATIENCE, RICH, ServerTest, codes, frame, span, workload

MIB = 1 << 20
ADDRESS_SPACE = 4096 * MIB


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))


def peak_memory(client):
    status = Path(f"/proc/{client.process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024


class CappedTest(ServerTest):
    def setUp(self):
        super().setUp()
        self.client = self.connect(preexec_fn=cap_memory)
        self.client.initialize(RICH)

    def assert_still_serves(self):
        self.assertEqual(codes(self.client.open(self.uri("after.dsec"), LEAK)), ["illegal-flow"])


class SizeTest(CappedTest):
    def padded_request(self, size):
        request_id = self.client.expect("workspace/symbol")
        body = b'{"id":%d,"method":"workspace/symbol","params":{"query":""}}' % request_id
        self.client.write(frame(body.ljust(size)))
        return request_id

    def test_a_message_past_128_mib_is_refused_without_being_kept(self):
        self.padded_request(128 * MIB + 1)
        self.assertIn("128 MiB", self.client.reply_to(None)["error"]["message"])
        self.assert_still_serves()
        self.assertTrue(self.client.sent("window/showMessage"))
        self.assertLess(peak_memory(self.client), 64 * MIB)

    def test_a_message_of_128_mib_is_answered(self):
        self.assertEqual(self.client.reply_to(self.padded_request(128 * MIB))["result"], [])

    def test_a_document_grows_past_32_mib_and_shrinks_again(self):
        self.assertEqual(self.client.open(self.main, "//".ljust(32 * MIB)), [])
        grown = self.client.change(self.main, {"range": span(0, 2, 0, 2), "text": "x"})
        self.assertEqual(codes(grown), ["limit-exceeded"])
        self.assertEqual(self.client.change(self.main, {"range": span(0, 2, 1, 0), "text": ""}), [])


class QueueTest(CappedTest):
    def test_a_client_that_floods_edits_and_reads_nothing_gets_the_last_answer(self):
        client = self.client
        client.open(self.main, LEAK)
        client.reading.clear()
        for _ in range(20_000):
            client.write(client.change_frame(self.main, {"range": span(2, 0, 2, 1), "text": " "}))
        client.reading.set()
        self.assertEqual(codes(client.diagnostics(self.main)), ["illegal-flow"])
        self.assertLess(len(client.sent("textDocument/publishDiagnostics")), 1000)
        self.assertLess(peak_memory(client), 64 * MIB)

    def flood_requests(self, count):
        """Each is answered with an error of 64 KiB. Returns once the server has stopped reading."""
        method = "x" * 65536
        self.client.reading.clear()
        ids = []

        def flood():
            while len(ids) < count and not self.enough.is_set():
                ids.append(self.client.ask(method, {}))

        self.enough = threading.Event()
        writer = threading.Thread(target=flood, daemon=True)
        writer.start()
        before = -1
        while len(ids) != before:
            before = len(ids)
            writer.join(2)
        return writer, ids

    def test_a_client_that_floods_requests_is_held_back_and_loses_no_reply(self):
        writer, ids = self.flood_requests(4000)
        self.assertTrue(writer.is_alive())
        self.assertLess(peak_memory(self.client), 128 * MIB)
        self.enough.set()
        self.client.reading.set()
        writer.join(PATIENCE)
        for request_id in ids:
            self.assertEqual(self.client.reply_to(request_id)["error"]["code"], -32601)
        self.assert_still_serves()

    def test_the_server_ends_with_its_input_though_its_output_is_stuck(self):
        self.flood_requests(200)
        self.client.writer.close()
        self.assertEqual(self.client.process.wait(PATIENCE), 1)

    def test_memory_does_not_grow_with_the_edits(self):
        client = self.client
        client.open(self.main, CLEAN + workload(100))

        def type_names(numbers):
            for number in numbers:
                text = f"thread main{number} at lax = notice := secret{number}"
                client.change(self.main, {"range": span(1, 0, 1, 99), "text": text})
            return peak_memory(client)

        before = type_names(range(200))
        self.assertLess(type_names(range(200, 2200)) - before, MIB)
