"""More results than code scanning takes."""

import json

from program import IMPORT, ProgramTest


class ManyResultsTest(ProgramTest):
    def test_they_are_cut_warnings_first_and_that_is_said(self):
        text = IMPORT + "thread main at lax = flow Release in ()\n"
        text += "".join(f"def a{n} = b\n" for n in range(25_000))
        out, err = self.call("check", "--format", "sarif", self.save("a.dsec", text), status=1)
        [run] = json.loads(out)["runs"]
        self.assertEqual([result["level"] for result in run["results"]], ["error"] * 25_000)
        [notice] = run["invocations"][0]["toolExecutionNotifications"]
        self.assertIn("25000 of 25001", notice["message"]["text"])
        self.assertIn("25000 of 25001", err)
