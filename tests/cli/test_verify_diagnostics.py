"""`dsec verify --diagnostics`."""

from program import BROKEN, CLEAN, IMPORT, SLOW, ProgramTest

FALSE_ALARM = IMPORT + "thread main at lax = notice := !secret && false\n"
UNDECIDED = IMPORT + "var pin : int @ High = 0\nthread main at lax = notice := !pin * 7 == 70\n"
MIXED = FALSE_ALARM + "thread other at strict =\n  flow Audit in\n    board := !vault\n"


class VerifyDiagnostics(ProgramTest):
    def judged(self, text, *flags, status):
        self.save("main.dsec", text)
        answer = self.json("verify", "main.dsec", "--diagnostics", *flags, status=status)
        return answer["diagnostics"]

    def test_each_is_that_of_check_with_a_verdict_and_a_witness(self):
        judged = self.judged(MIXED, status=1)
        checked = self.json("check", "main.dsec", status=1)["diagnostics"]
        errors = [each for each in checked if each["severity"] == "error"]
        for entry, error in zip(judged, errors, strict=True):
            self.assertEqual({key: entry[key] for key in error}, error)
        verdicts = [each["verdict"] for each in judged]
        self.assertEqual(verdicts, ["refuted", "confirmed", "confirmed"])
        self.assertIsNone(judged[0]["witness"])
        self.assertEqual(len(judged[1]["witness"]["runs"]), 1)
        steps = judged[2]["witness"]["runs"][0]["steps"]
        self.assertEqual(
            [(step["file"], step["line"], step["mark"]) for step in steps],
            [("main.dsec", 5, "parts"), ("main.dsec", 5, "unmatched")],
        )

    def test_the_status_is_that_of_the_worst_verdict(self):
        self.assertEqual(self.judged(CLEAN, status=0), [])
        self.assertEqual(self.judged(FALSE_ALARM, status=0)[0]["verdict"], "refuted")
        self.assertEqual(self.judged(UNDECIDED, status=3)[0]["verdict"], "unknown")
        self.assertEqual(self.judged(BROKEN, status=1)[0]["code"], "type-mismatch")

    def test_a_timing_warning_is_judged_too(self):
        [warning] = self.judged(SLOW, "--timing", "warn", status=1)
        self.assertEqual((warning["code"], warning["verdict"]), ("timing-leak", "confirmed"))

    def test_the_text_names_the_option_that_would_search_further(self):
        self.save("main.dsec", UNDECIDED)
        text = self.dsec("verify", "main.dsec", "--diagnostics", "--max-values", "2", status=3)
        self.assertTrue(text.startswith("main.dsec:3:22: unknown: `pin` leaks into `notice`"), text)
        self.assertIn("help: a larger --max-values", text)
