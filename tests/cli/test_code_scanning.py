"""What code scanning needs of `dsec check --format sarif`, beyond the schema."""

import json
import re

from program import IMPORT, LEAK, ProgramTest

TWO_ALIKE = "thread main at lax =\n  notice := !secret;\n  notice := !secret\n"


class CodeScanningTest(ProgramTest):
    def scan(self, text):
        out = self.dsec("check", "--format", "sarif", self.save("a.dsec", text), status=1)
        [run] = json.loads(out)["runs"]
        return run

    def fingerprints(self, text):
        results = self.scan(text)["results"]
        return [result["partialFingerprints"]["primaryLocationLineHash"] for result in results]

    def test_each_rule_has_its_section_of_the_manual(self):
        for rule in self.scan(LEAK)["tool"]["driver"]["rules"]:
            self.assertTrue(20 < len(rule["fullDescription"]["text"]) <= 1024, rule["id"])
            self.assertIn("```", rule["help"]["markdown"])
            self.assertNotIn("```", rule["help"]["text"])
            self.assertNotIn("](", rule["help"]["markdown"])
            self.assertIn(rule["properties"]["precision"], ["high", "very-high"])

    def test_only_rules_about_security_are_ranked_as_such(self):
        rules = {r["id"]: r["properties"] for r in self.scan(LEAK)["tool"]["driver"]["rules"]}
        self.assertEqual(rules["illegal-flow"]["tags"], ["security"])
        self.assertEqual(rules["illegal-flow"]["security-severity"], "7.5")
        self.assertNotIn("security", rules["syntax-error"]["tags"])
        self.assertNotIn("security-severity", rules["syntax-error"])

    def test_fingerprints_differ_and_survive_moved_lines(self):
        before = self.fingerprints(IMPORT + TWO_ALIKE)
        self.assertEqual(len(set(before)), 2)
        other = "\n// New.\nthread other at lax = notice := !secret\n"
        after = self.fingerprints(IMPORT + other + TWO_ALIKE.replace("  ", "\t "))
        self.assertEqual(after[1:], before)
        self.assertNotIn(after[0], before)

    def test_fingerprints_do_not_depend_on_layout(self):
        text = IMPORT + "thread main at lax = notice := !secret; notice := !vault"
        on_one_line = self.fingerprints(text)
        self.assertEqual(len({each.split(":")[0] for each in on_one_line}), 2)
        self.assertEqual(self.fingerprints(text.replace(":= ", ":= // Why.\n")), on_one_line)

    def test_the_message_links_to_each_related_location(self):
        [result] = self.scan(LEAK)["results"]
        links = re.findall(r"\[(.+)\]\((\d+)\)", result["message"]["text"])
        related = [(r["message"]["text"], str(r["id"])) for r in result["relatedLocations"]]
        self.assertTrue(links)
        self.assertEqual(links, related)

    def test_a_leak_has_its_kind_here_and_in_json(self):
        text = LEAK + "\nthread test at lax = if !secret then notice := true\ndef a = b\n"
        kinds = ["direct", "control", None]
        results = self.scan(text)["results"]
        self.assertEqual([r.get("properties", {}).get("kind") for r in results], kinds)
        found = self.json("check", "a.dsec", status=1)["diagnostics"]
        self.assertEqual([each.get("kind") for each in found], kinds)

    def test_a_file_that_cannot_be_read_fails_the_run_but_keeps_the_results(self):
        self.save("a.dsec", LEAK)
        (self.folder / "gone.dsec").symlink_to("nowhere.dsec")
        [run] = json.loads(self.dsec("check", "--format", "sarif", status=2))["runs"]
        self.assertEqual([result["ruleId"] for result in run["results"]], ["illegal-flow"])
        [invocation] = run["invocations"]
        self.assertFalse(invocation["executionSuccessful"])
        [notice] = invocation["toolExecutionNotifications"]
        self.assertIn("cannot read gone.dsec", notice["message"]["text"])
