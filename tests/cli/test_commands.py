"""The frame, and `effects`, `annotate`, `explain` and `verify`."""

import re
import signal
import subprocess

from program import BROKEN, CLEAN, DSEC, IMPORT, LEAK, MIGRATION, REPOSITORY, ProgramTest, Terminal

COMMANDS = ["check", "effects", "annotate", "run", "verify", "fmt", "explain"]
TRAVELLER = (
    IMPORT
    + """def publish () = flow Release in notice := !secret
def send job = spawn at lax do job ()
thread main at strict =
  spawn at audited do flow Audit in report := !secret; // audit
  send publish
"""
)
ENDLESS = """principal owner
domain home allows {}
var secret : int @ owner = 0
def count n = if n < 0 then () else count (n + 1)
thread a at home = count 0; secret := 1
thread b at home = count 1; secret := 2
"""


class FrameTest(ProgramTest):
    def test_help_and_version(self):
        self.assertRegex(self.dsec("--version"), r"\Adsec \d+\.\d+\.\d+\n\Z")
        self.assertEqual(re.findall(r"^  ([a-z]+) ", self.dsec("--help"), re.M), COMMANDS)
        self.assertIn("Usage:", self.call(status=2)[1])

    def test_the_manual_has_every_option(self):
        pages = [REPOSITORY / "docs" / name for name in ["cli.md", "running.md", "verifying.md"]]
        manual = "".join(page.read_text(encoding="utf-8") for page in pages)
        for command in COMMANDS:
            options = re.findall(r"--[a-z-]+", self.dsec(command, "--help"))
            self.assertIn("--mechanism", options)
            self.assertEqual([option for option in options if f"`{option}" not in manual], [])

    def test_a_wrong_call_gets_one_line(self):
        for arguments, message in [
            ("chekc", "unknown command `chekc`; see `dsec --help`"),
            ("check --fast", "unknown option `--fast`; see `dsec check --help`"),
            ("check --format xml", "--format takes text, json or sarif, not `xml`"),
            ("check --mechanism I", "--mechanism takes static, dynamic or annotated, not `I`"),
            ("effects", "FILE is required; see `dsec effects --help`"),
            ("effects a b", "unexpected argument `b`; see `dsec effects --help`"),
            ("effects .", "cannot read .: it is a folder"),
            ("annotate nil.dsec", "cannot read nil.dsec: there is no such file"),
            ("verify nil.dsec", "cannot read nil.dsec: there is no such file"),
            ("verify prelude.dsec --max-states 0", "--max-states must be at least 1"),
            ("verify prelude.dsec --max-values 1", "--max-values must be at least 2"),
        ]:
            self.assertEqual(self.refusal(*arguments.split()), message)
        self.assertIn("--format", self.refusal("check", "--format"))
        self.assertIn("whole number", self.refusal("verify", "prelude.dsec", "--max-states", "-1"))

    def test_a_result_that_cannot_be_written_is_no_success(self):
        with open(self.folder / "prelude.dsec", "rb") as read_only:
            done = subprocess.run(
                [DSEC, "check"], cwd=self.folder, stdout=read_only, stderr=subprocess.PIPE
            )
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"cannot write the output", done.stderr)


class EffectsTest(ProgramTest):
    def test_text(self):
        self.assertEqual(
            self.dsec("effects", "-", stdin=TRAVELLER),
            """\
line  code                     declares                    admitted by
2     def publish              Release                     lax
3     def send                 {}                          every domain
3       spawn at lax           what its arguments declare  every domain, arguments permitting
4     thread main at strict    {}                          every domain
        spawn at lax, in send  Release                     lax
5       spawn at audited       Audit                       lax, audited
""",
        )
        self.assertIn("no def", self.dsec("effects", "prelude.dsec"))

    def test_json(self):
        text = TRAVELLER + "def any () = flow all in notice := !secret\ndef one = 1\n"
        effects = self.json("effects", "-", stdin=text)["effects"]
        everywhere = ["lax", "audited", "strict"]
        self.assertEqual(
            [[e[key] for key in ["kind", "name", "line", "effect", "admittedBy"]] for e in effects],
            [
                ["def", "publish", 2, [["admin", "public"]], ["lax"]],
                ["def", "send", 3, [], everywhere],
                ["spawn", "spawn in send", 3, [], everywhere],
                ["thread", "main", 4, [], everywhere],
                ["spawn", "spawn in main", 5, [["admin", "auditor"]], ["lax", "audited"]],
                ["def", "any", 7, [["*", "public"]], []],
                ["def", "one", 8, [], everywhere],
            ],
        )
        self.assertEqual([e["line"] for e in effects if e["callsArguments"]], [3])

    def test_errors_give_status_1_and_what_is_known(self):
        out, err = self.call("effects", "-", stdin=MIGRATION, status=1)
        self.assertRegex(out, r"spawn at strict +Release +lax \(not strict\)")
        self.assertEqual(err, "error: the program has 1 error; see `dsec check`\n")
        self.dsec("effects", "-", "--mechanism", "dynamic", stdin=MIGRATION)

    def test_an_unknown_effect_is_not_an_empty_one(self):
        text = IMPORT + "def f () = flow Release in notice := \nthread main at strict = f ()\n"
        effects = self.json("effects", "-", stdin=text, status=1)["effects"]
        self.assertEqual([(e["effect"], e["admittedBy"]) for e in effects], [(None, [])] * 2)

    def test_dot(self):
        drawing = self.dsec("effects", "-", "--format", "dot", stdin=MIGRATION, status=1)
        self.assertRegex(drawing, r"\Adigraph network \{\n(  .*;\n)+\}\n\Z")
        self.assertIn('"lax" [shape=box, label="lax\\nallows Release"]', drawing)
        self.assertRegex(drawing, r'"lax" -> "strict" \[label="main.*refused: lacks Release"')

    def test_dot_quotes_names_that_are_its_own_words(self):
        text = "domain node\ndomain graph\nthread edge at node = spawn at graph do ()"
        self.assertIn('"node" -> "graph"', self.dsec("effects", "-", "--format=dot", stdin=text))


class AnnotateTest(ProgramTest):
    def test_only_comments_are_added_and_only_once(self):
        for end in ["\n", "\r\n", "\r"]:
            text = TRAVELLER.replace("\n", end)
            expected = text.replace("job ()", "job () // spawn effect: what its arguments declare")
            expected = expected.replace("// audit", "// audit // spawn effect: Audit")
            self.assertEqual(self.dsec("annotate", "-", stdin=text), expected)
            self.assertEqual(self.dsec("annotate", "-", stdin=expected), expected)

    def test_two_spawns_on_a_last_line_with_a_string_like_the_comment(self):
        text = IMPORT + (
            'thread t at lax = " // spawn effect: "; '
            "spawn at lax do spawn at lax do flow Audit in report := !secret"
        )
        annotated = self.dsec("annotate", "-", stdin=text)
        self.assertEqual(annotated, text + " // spawn effect: {}; next spawn: Audit")

    def test_errors_give_status_1(self):
        self.assertIn("effect: Release", self.dsec("annotate", "-", stdin=MIGRATION, status=1))


class ExplainTest(ProgramTest):
    def test_every_code_has_its_own_section_of_the_manual(self):
        codes = self.refusal("explain", "leak").split("the codes are ")[1].split(", ")
        self.assertEqual(len(codes), 19)
        manual = (REPOSITORY / "docs/diagnostics.md").read_text(encoding="utf-8")
        for code in codes:
            text = self.dsec("explain", code)
            self.assertRegex(text, rf"\A(error|warning)\[{code}\]: ")
            self.assertIn(manual.split(f"\n## {code}\n\n")[1][:30], text)
            self.assertNotRegex(text, r"(?m)^(## |```|\|)|\]\(")

    def test_a_table_becomes_a_list(self):
        self.assertIn("- kind: termination\n  the observer", self.dsec("explain", "illegal-flow"))


class VerifyTest(ProgramTest):
    def verdicts(self, text, *arguments, status=0):
        results = self.json("verify", "-", *arguments, stdin=text, status=status)["results"]
        return {result["property"]: result["verdict"] for result in results}

    def test_each_verdict_has_its_status(self):
        every = ["non-disclosure", "confinement", "non-interference"]
        self.assertEqual(self.verdicts(CLEAN), dict.fromkeys(every, "holds"))
        self.assertEqual(self.verdicts(LEAK, status=1)["non-disclosure"], "violated")
        self.assertEqual(self.verdicts(LEAK, "--property=confinement"), {"confinement": "holds"})
        undecided = self.verdicts(ENDLESS, "--max-states", "50", status=3)
        self.assertEqual(undecided["non-disclosure"], "unknown")

    def test_a_witness_shows_its_source_and_names_files_as_check_does(self):
        self.assertIn("notice := !secret", self.dsec("verify", self.save("a.dsec", LEAK), status=1))
        witness = self.json("verify", "a.dsec", status=1)["results"][0]["witness"]
        self.assertEqual({s["file"] for run in witness["runs"] for s in run["steps"]}, {"a.dsec"})

    def test_one_thread(self):
        text = LEAK + "thread quiet at lax = board := true\n"
        self.assertEqual(set(self.verdicts(text, "--thread", "quiet").values()), {"holds"})
        self.assertIn("--thread nil", self.refusal("verify", "-", "--thread", "nil", stdin=text))

    def test_a_program_with_a_type_error_is_refused(self):
        out, err = self.call("verify", "-", stdin=BROKEN, status=1)
        self.assertIn("error[type-mismatch]", out)
        self.assertIn("not verified", err)
        self.assertEqual(set(self.verdicts(BROKEN, status=1).values()), {"unknown"})

    def test_a_long_search_shows_progress_and_can_be_interrupted(self):
        terminal = Terminal(
            self.folder, "verify", self.save("a.dsec", ENDLESS), "--max-states", "100000000"
        )
        self.addCleanup(terminal.process.kill)
        self.assertRegex(terminal.read(until="Ctrl-C"), r"\d+ states")
        terminal.process.send_signal(signal.SIGINT)
        status, shown = terminal.finish()
        self.assertEqual(status, 3)
        self.assertIn("interrupted", shown)
