"""Whatever was written against the first release (commit 367b130) keeps working."""

import json
import os
import shlex
import tempfile
import unittest
from pathlib import Path

import recording

DSEC = Path(os.environ["DSEC"]).resolve()
SERVER = Path(os.environ["DSEC_LS"]).resolve()
PROGRAMS = recording.stored_programs()
ANSWERS = [json.loads(line) for line in recording.ANSWERS.read_text(encoding="utf-8").splitlines()]


class Promises(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        for program in PROGRAMS:
            recording.save(program, self.folder)

    def repeat(self, answer):
        stdin = (self.folder / "examples/first-leak.dsec").read_text(encoding="utf-8")
        done = recording.call(DSEC, shlex.split(answer["call"]), self.folder, stdin)
        self.assertEqual(done.returncode, answer["status"], done.stdout + done.stderr)
        return done.stdout

    def answers(self, belongs):
        chosen = [answer for answer in ANSWERS if belongs(answer)]
        self.assertTrue(chosen)
        return chosen

    def assert_passing_programs_pass(self, mechanism):
        paths = [program.path for program in PROGRAMS if mechanism in program.passes_under]
        self.assertGreater(len(paths), 200)
        flags = recording.mechanism_flags(mechanism)
        done = recording.call(DSEC, ["check", *flags, *paths], self.folder)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_what_passed_still_passes(self):
        for mechanism in recording.MECHANISMS:
            with self.subTest(mechanism):
                self.assert_passing_programs_pass(mechanism)

    def test_what_passed_still_passes_once_formatted(self):
        paths = [program.path for program in PROGRAMS if program.passes_under]
        self.assertEqual(recording.call(DSEC, ["fmt", *paths], self.folder).returncode, 0)
        self.assert_passing_programs_pass("configured")

    def test_effects_runs_and_verdicts_are_the_same(self):
        for answer in self.answers(lambda answer: "json" in answer):
            with self.subTest(answer["call"]):
                printed = self.repeat(answer)
                self.assertTrue(recording.extends(json.loads(printed), answer["json"]), printed)

    def test_commands_flags_and_codes_give_the_same_status(self):
        for answer in self.answers(lambda answer: answer.keys() == {"call", "status"}):
            with self.subTest(answer["call"]):
                self.repeat(answer)

    def test_json_only_gains_fields(self):
        for answer in self.answers(lambda answer: "fields" in answer):
            with self.subTest(answer["call"]):
                fields = set(recording.fields_of(json.loads(self.repeat(answer))))
                self.assertEqual(set(answer["fields"]) - fields, set())

    def test_editors_keep_their_capabilities_commands_and_settings(self):
        (answer,) = self.answers(lambda answer: "editors" in answer)
        names = recording.editor_names(SERVER, recording.HERE.parents[1])
        self.assertEqual(set(answer["editors"]) - names, set())
