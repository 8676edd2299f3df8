"""`dsec check`: what it finds where, and its three formats."""

import json
import os
from urllib.parse import unquote, urljoin

from program import CLEAN, IMPORT, LEAK, MIGRATION, PRELUDE, SLOW, UNUSED, ProgramTest

THROUGH_CALLS = (
    IMPORT
    + """def peek () = !secret
def tell x = notice := x
thread main at lax =
  tell (peek ())
"""
)


def span(line, start, end):
    return {"start": {"line": line, "column": start}, "end": {"line": line, "column": end}}


class StatusTest(ProgramTest):
    def test_a_clean_program(self):
        output = self.call("check", self.save("a.dsec", CLEAN))
        self.assertEqual(output, ("Checked 2 files: no problems.\n", ""))
        self.assertEqual(self.json("check", "a.dsec"), {"diagnostics": []})

    def test_an_error_is_shown_with_its_source_on_stdout(self):
        out, err = self.call("check", self.save("a.dsec", LEAK), status=1)
        self.assertRegex(out, r"\Aerror\[illegal-flow\]: `secret` leaks into `notice`\n")
        self.assertIn(" --> a.dsec:2:22\n", out)
        self.assertIn("2 | thread main at lax = notice := !secret\n", out)
        self.assertTrue(out.endswith("\nChecked 2 files: 1 error.\n"), out)
        self.assertEqual(err, "")

    def test_warnings_fail_only_when_denied(self):
        self.assertIn("warning[unused-flow]", self.dsec("check", self.save("a.dsec", UNUSED)))
        for form in ["text", "json", "sarif"]:
            self.dsec("check", "a.dsec", "--deny-warnings", "--format", form, status=1)
        self.dsec("check", self.save("b.dsec", CLEAN), "--deny-warnings")

    def test_a_file_that_is_too_large_is_no_pass(self):
        os.truncate(self.folder / self.save("a.dsec", ""), 32 * 2**20 + 1)
        self.assertEqual(self.found("a.dsec", status=1), [("a.dsec", 1, "limit-exceeded")])


class PathsTest(ProgramTest):
    def test_the_default_is_this_folder_without_hidden_and_built_files(self):
        leak = LEAK.replace("prelude", "../prelude")
        for folder in ["sub", ".git", "build", "node_modules", "out"]:
            self.save(f"{folder}/a.dsec", leak)
        self.save("out/CMakeCache.txt", "")
        self.save("notes.txt", "not dsec")
        (self.folder / "sub/loop").symlink_to("..")
        self.assertEqual(self.found(status=1), [("sub/a.dsec", 2, "illegal-flow")])
        self.assertEqual(self.found("build", status=1), [("build/a.dsec", 2, "illegal-flow")])

    def test_an_error_in_an_import_is_reported_once(self):
        self.save("shared.dsec", LEAK)
        self.save("a.dsec", 'import "shared.dsec"')
        self.save("b.dsec", 'import "./link.dsec"')
        (self.folder / "link.dsec").symlink_to("shared.dsec")
        for paths in [["a.dsec"], ["a.dsec", "b.dsec", "shared.dsec", "."]]:
            self.assertEqual(self.found(*paths, status=1), [("shared.dsec", 2, "illegal-flow")])

    def test_a_file_outside_the_working_directory_has_its_whole_path(self):
        self.save("a.dsec", LEAK)
        self.save("sub/empty.dsec", "")
        [(name, _, _)] = self.found("../a.dsec", cwd="sub", status=1)
        self.assertEqual(name, str(self.folder / "a.dsec"))

    def test_stdin_imports_from_the_working_directory(self):
        self.assertEqual(self.found("-", stdin=LEAK, status=1), [("<stdin>", 2, "illegal-flow")])
        self.assertEqual(self.found("-", "-", stdin=CLEAN), [])

    def test_a_name_that_looks_like_an_option(self):
        self.save("-a.dsec", LEAK)
        self.assertIn("--> -a.dsec:2", self.dsec("check", "--", "-a.dsec", status=1))

    def test_what_cannot_be_read(self):
        os.mkfifo(self.folder / "pipe.dsec")
        (self.folder / "empty").mkdir()
        (self.folder / "links").mkdir()
        (self.folder / "links/gone.dsec").symlink_to("gone.dsec")
        for path, message in [
            ("nil.dsec", "cannot read nil.dsec: there is no such file"),
            ("pipe.dsec", "cannot read pipe.dsec: it is not a regular file"),
            ("empty", "there are no .dsec files in empty"),
            ("links", "cannot read links/gone.dsec: too many levels of symbolic links"),
            ("", "a path cannot be empty"),
        ]:
            self.assertEqual(self.refusal("check", path), message)
        self.assertIn("nil.dsec", self.refusal("check", "prelude.dsec", "nil.dsec"))

    def test_a_dangling_link_costs_no_other_result(self):
        self.save("z.dsec", LEAK)
        (self.folder / "gone.dsec").symlink_to("nowhere.dsec")
        for paths in [[], ["gone.dsec", "z.dsec"]]:
            out, err = self.call("check", *paths, status=2)
            self.assertTrue(out.endswith("Checked 2 files: 1 error; 1 could not be read.\n"), out)
            self.assertEqual(err, "error: cannot read gone.dsec: there is no such file\n")
            self.assertEqual(self.found(*paths, status=2), [("z.dsec", 2, "illegal-flow")])
        unreadable = self.json("check", status=2)["unreadable"]
        self.assertEqual(unreadable, [{"file": "gone.dsec", "reason": "there is no such file"}])

    def test_the_library_is_not_counted(self):
        self.assertIn("Checked 1 file:", self.dsec("check", self.save("a.dsec", "import std")))

    def test_what_cannot_be_imported(self):
        os.mkfifo(self.folder / "pipe.dsec")
        for target in ["nil.dsec", "pipe.dsec", ".", "a.dsec", ""]:
            self.save("a.dsec", f'import "{target}"')
            self.assertEqual(self.found("a.dsec", status=1), [("a.dsec", 1, "import-error")])


class MechanismTest(ProgramTest):
    def codes(self, *arguments, **options):
        return [code for _, _, code in self.found(*arguments, **options)]

    def test_the_flag_then_the_nearest_setting_then_static(self):
        self.save("deep/er/prelude.dsec", PRELUDE)
        name = self.save("deep/er/a.dsec", MIGRATION)
        self.assertEqual(self.codes(name, status=1), ["unconfined-flow"])
        self.save("dsec.json", '{"mechanism": "annotated"}')
        self.assertEqual(self.codes(name), ["refused-migration"])
        self.assertEqual(self.codes("-", stdin=MIGRATION), ["refused-migration"])
        self.assertEqual(self.codes(name, "--mechanism=static", status=1), ["unconfined-flow"])
        self.save("deep/dsec.json", "{}")
        self.assertEqual(self.codes(name, status=1), ["unconfined-flow"])
        self.dsec("--mechanism", "dynamic", "check", name)

    def test_a_file_is_judged_under_static_if_one_importer_is(self):
        self.save("open/dsec.json", '{"mechanism": "dynamic"}')
        self.save("open/agent.dsec", MIGRATION.replace("prelude", "../prelude") + "def a = b")
        self.save("strict.dsec", 'import "open/agent.dsec"')
        self.assertEqual(self.codes("open", status=1), ["refused-migration", "unknown-name"])
        self.assertEqual(self.codes(status=1), ["unconfined-flow", "unknown-name"])

    def test_an_import_is_judged_by_its_own_setting_too(self):
        self.save("open/dsec.json", '{"mechanism": "dynamic"}')
        self.save("open/main.dsec", 'import "../agents/agent.dsec"')
        self.save("agents/agent.dsec", MIGRATION.replace("prelude", "../prelude"))
        self.assertEqual(self.codes("open/main.dsec", status=1), ["unconfined-flow"])
        self.assertEqual(self.codes("open/main.dsec", "--mechanism=dynamic"), ["refused-migration"])
        self.save("agents/dsec.json", '{"mechanism": "annotated"}')
        self.assertEqual(self.codes("open/main.dsec"), ["refused-migration"])
        self.save("agents/dsec.json", "{")
        self.assertIn("agents/dsec.json", self.refusal("check", "open/main.dsec"))

    def test_a_strict_file_in_the_middle_makes_its_imports_strict(self):
        self.save("open/dsec.json", '{"mechanism": "dynamic"}')
        self.save("open/main.dsec", 'import "agent.dsec" import "../middle.dsec"')
        self.save("middle.dsec", 'import "open/agent.dsec"')
        self.save("open/agent.dsec", MIGRATION.replace("prelude", "../prelude"))
        self.assertEqual(self.codes("open/main.dsec", status=1), ["unconfined-flow"])

    def test_a_bad_setting(self):
        self.save("a.dsec", CLEAN)
        for text, part in [
            ("\n", "it is empty"),
            ("// why\n{}", "(line 1, column 1): JSON has no comments"),
            ("{'mechanism': 'static'}", "(line 1, column 2): JSON needs straight double quotes"),
            ('{"mechanism": “static”}', "straight double quotes"),
            ('{"mechanism": "static", "mechanism": "dynamic"}', "twice"),
            ('{\n  "mechanism": "static",\n}', "(line 3, column 1): remove the comma"),
            ("[]", "must hold an object"),
            ('{"mechanism": "Static"}', 'not "Static"'),
            ('{"timing": "off"}', '"timing" must be "error" or "warn", not "off"'),
            ('{"timing": "error", "timing": "warn"}', 'it sets "timing" twice'),
            ('{"mechanism": 2}', "not a JSON number"),
            ('{"mechansim": "static"}', '"mechansim" is not a setting'),
            ('{"mechanism": "\\u001b[2J"}', r'not "\u001b[2J"'),
            ("[" * 100_000, "not valid JSON"),
        ]:
            self.save("dsec.json", text)
            message = self.refusal("check", "a.dsec")
            self.assertTrue(message.startswith("cannot use dsec.json: "), message)
            self.assertIn(part, message)
        self.dsec("check", "a.dsec", "--mechanism", "static")


class TimingTest(ProgramTest):
    ERROR, WARNING = [("a.dsec", 2, "illegal-flow")], [("a.dsec", 2, "timing-leak")]

    def test_the_flag_then_the_nearest_setting_then_error(self):
        self.save("a.dsec", SLOW)
        self.assertEqual(self.found("a.dsec", status=1), self.ERROR)
        self.assertEqual(self.found("a.dsec", "--timing", "warn"), self.WARNING)
        self.save("dsec.json", '{"timing": "warn"}')
        self.assertEqual(self.found("a.dsec"), self.WARNING)
        self.assertEqual(self.found("a.dsec", "--mechanism", "dynamic"), self.WARNING)
        self.assertEqual(self.found("a.dsec", "--timing", "error", status=1), self.ERROR)

    def test_the_stricter_of_a_file_and_its_importer_wins(self):
        self.save("a.dsec", SLOW)
        self.save("sub/main.dsec", 'import "../a.dsec"')
        for outer, inner, expected in [
            ("warn", "error", self.ERROR),
            ("error", "warn", self.ERROR),
            ("warn", "warn", self.WARNING),
        ]:
            self.save("dsec.json", json.dumps({"timing": outer}))
            self.save("sub/dsec.json", json.dumps({"timing": inner}))
            status = int(expected == self.ERROR)
            self.assertEqual(self.found("sub/main.dsec", status=status), expected)
            self.dsec("run", "sub/main.dsec", "--set", "secret=false", status=status)

    def test_the_summary_says_that_the_mode_is_on(self):
        self.save("a.dsec", CLEAN)
        self.assertRegex(self.dsec("check", "--timing=warn"), r"no problems \(timing: warn")
        self.assertEqual(self.json("check", "--timing=warn")["timing"], "warn")
        self.assertNotIn("timing", self.dsec("check"))


class FormatTest(ProgramTest):
    def test_json_counts_columns_in_code_points(self):
        self.save("a.dsec", IMPORT + 'thread main at lax = let e = "é😀" in notice := !secret\n')
        [leak] = self.json("check", "a.dsec", status=1)["diagnostics"]
        fields = ["file", "range", "severity", "code", "message", "related", "kind"]
        self.assertEqual(list(leak), fields)
        self.assertEqual((leak["severity"], leak["range"]), ("error", span(2, 38, 55)))
        self.assertEqual(list(leak["related"][0]), ["file", "range", "message"])
        self.assertEqual(leak["related"][0]["range"], span(2, 48, 55))

    def sarif(self, *arguments, **options):
        log = json.loads(self.dsec("check", "--format", "sarif", *arguments, **options))
        self.assertEqual(log["version"], "2.1.0")
        [run] = log["runs"]
        return run

    def test_sarif_of_a_clean_program_has_an_empty_list(self):
        self.assertEqual(self.sarif("prelude.dsec")["results"], [])

    def test_sarif_follows_a_leak_from_the_read_to_the_write(self):
        run = self.sarif(self.save("a.dsec", THROUGH_CALLS), status=1)
        [result] = run["results"]
        rule = run["tool"]["driver"]["rules"][result["ruleIndex"]]
        self.assertEqual((rule["id"], result["ruleId"]), ("illegal-flow", "illegal-flow"))
        self.assertEqual((result["level"], run["columnKind"]), ("error", "unicodeCodePoints"))
        steps = [s["location"] for s in result["codeFlows"][0]["threadFlows"][0]["locations"]]
        lines = [step["physicalLocation"]["region"]["startLine"] for step in steps]
        self.assertEqual((lines[:2], lines[-1]), ([2, 5], 3))
        self.assertTrue(all(step["message"]["text"] for step in steps))

    def test_sarif_names_files_by_uri(self):
        name = self.save("a b#é%.dsec", LEAK)
        self.save("sub/empty.dsec", "")
        for cwd, path in [(".", name), ("sub", f"../{name}")]:
            run = self.sarif(path, cwd=cwd, status=1)
            file = run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]
            self.assertTrue(file["uri"].endswith("a%20b%23%C3%A9%25.dsec"))
            base = run["originalUriBaseIds"][file["uriBaseId"]]["uri"] if cwd == "." else ""
            self.assertEqual(unquote(urljoin(base, file["uri"])), f"file://{self.folder / name}")

    def test_sarif_keeps_text_from_becoming_a_link_or_a_placeholder(self):
        run = self.sarif(self.save("a.dsec", 'import "[a](b){0}"'), status=1)
        self.assertIn(r"\[a\](b){{0}}", run["results"][0]["message"]["text"])


class TerminalTest(ProgramTest):
    def test_colour_only_on_a_terminal_that_wants_it(self):
        self.save("a.dsec", LEAK)
        self.assertNotIn("\x1b", self.dsec("check", "a.dsec", status=1))
        self.assertIn("\x1b[", self.dsec("check", "a.dsec", "--color", "always", status=1))
        status, shown = self.on_terminal("check", "a.dsec")
        self.assertEqual(status, 1)
        self.assertIn("\x1b[", shown)
        self.assertIn("dsec explain illegal-flow", shown)
        self.assertNotIn("\x1b", self.on_terminal("check", "a.dsec", NO_COLOR="1")[1])
        self.assertNotIn("\x1b", self.on_terminal("check", "a.dsec", TERM="dumb")[1])
        self.assertNotIn("\x1b", self.on_terminal("check", "a.dsec", "--color", "never")[1])

    def test_control_characters_in_files_and_their_names_are_shown_as_text(self):
        name = self.save("a\x1b[2J.dsec", MIGRATION.rstrip() + " // \x1b[31m \x9b \u202e\n")
        for command in [["check"], ["check", "--format", "json"], ["annotate"], ["verify"]]:
            _, shown = self.on_terminal(*command, name, NO_COLOR="1")
            self.assertIn("Release", shown)
            self.assertNotRegex(shown, "[\x1b\x9b\u202e]")
        self.assertIn("<U+001B>", self.refusal("check", "\x1b[2J"))
