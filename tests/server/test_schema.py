"""The validator that every other test relies on can fail."""

import unittest

import schema
from client import span


def reply(result):
    return {"jsonrpc": "2.0", "id": 1, "result": result}


class SchemaTest(unittest.TestCase):
    def test_accepts_a_right_answer(self):
        highlight = {"range": span(0, 0, 0, 1), "kind": 2}
        schema.check_message(reply([highlight]), "textDocument/documentHighlight")

    def test_refuses_wrong_answers(self):
        good = span(0, 0, 0, 1)
        for highlight in [
            {},
            {"range": good, "colour": 1},
            {"range": good, "kind": None},
            {"range": good, "kind": 9},
            {"range": span(0, -1, 0, 1)},
            {"range": span(0, "0", 0, 1)},
            {"range": span(1, 0, 0, 1)},
        ]:
            with self.subTest(highlight), self.assertRaises(schema.MismatchError):
                schema.check_message(reply([highlight]), "textDocument/documentHighlight")

    def test_refuses_a_second_reply(self):
        with self.assertRaises(schema.MismatchError):
            schema.check_message(reply(None), None)
