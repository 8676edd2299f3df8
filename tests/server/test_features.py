"""Each request through the real process, for a rich client and a poor one.

What the features find is tested in the core; here, that it arrives whole and in a form that the
client offered to take.
"""

import json
from pathlib import Path
from urllib.parse import unquote, urlparse

from client import (
    IMPORT,
    LEAK,
    MIGRATION,
    POOR,
    RICH,
    ServerTest,
    codes,
    edits_by_uri,
    range_of,
    span,
    with_edits,
    workload,
)

LIBRARY = IMPORT + "/// Copies *it* <b>over</b>.\ndef copy source target = target := !source\n"
PROGRAM = (
    IMPORT
    + """import "library.dsec"
def publish () =
  let smile = "😀" in flow Release in copy secret notice
thread main at lax =
  publish ();
  board := true
"""
)


class FeatureTest(ServerTest):
    def begin(self, capabilities=RICH, text=PROGRAM):
        self.library = self.save("library.dsec", LIBRARY)
        self.client = self.start_in_folder(capabilities)
        self.client.open(self.main, text)
        return self.client

    def ask_at(self, feature, part, **more):
        params = self.client.at(self.main, part, **more)
        return self.client.request(f"textDocument/{feature}", params)

    def ask(self, feature, **more):
        return self.client.request(f"textDocument/{feature}", self.client.about(self.main, **more))


class NavigationTest(FeatureTest):
    def test_hover_uses_markup_only_where_offered(self):
        self.begin(RICH)
        hover = self.ask_at("hover", "copy")
        self.assertEqual(hover["range"], range_of(PROGRAM, "copy"))
        self.assertEqual(hover["contents"]["kind"], "markdown")
        self.assertNotIn("*it* <b>", hover["contents"]["value"])
        self.assertIn("Release", self.ask_at("hover", "publish")["contents"]["value"])
        self.begin(POOR)
        contents = self.ask_at("hover", "copy")["contents"]
        self.assertEqual(contents["kind"], "plaintext")
        self.assertIn("*it* <b>over</b>", contents["value"])
        self.assertNotIn("```", contents["value"])

    def test_definition(self):
        name = range_of(LIBRARY, "copy")
        self.begin(RICH)
        [link] = self.ask_at("definition", "copy")
        self.assertEqual((link["targetUri"], link["targetSelectionRange"]), (self.library, name))
        self.begin(POOR)
        self.assertEqual(self.ask_at("definition", "copy"), [{"uri": self.library, "range": name}])
        self.assertEqual(self.ask_at("definition", "library")[0]["uri"], self.library)

    def test_references_wait_for_files_that_are_not_indexed_yet(self):
        self.save("library.dsec", LIBRARY)
        users = {self.save(f"user{n}.dsec", PROGRAM) for n in range(40)}
        client = self.start(rootUri=self.root.as_uri())
        params = client.about(self.uri("library.dsec"), position=range_of(LIBRARY, "copy")["end"])
        found = client.request("textDocument/references", {**params, "context": {}})
        self.assertEqual({each["uri"] for each in found}, users)
        params["context"] = {"includeDeclaration": True}
        self.assertEqual(len(client.request("textDocument/references", params)), 41)

    def test_highlights_links_folds_and_selections(self):
        self.begin()
        write = {"range": range_of(PROGRAM, "board"), "kind": 3}
        self.assertEqual(self.ask_at("documentHighlight", "board"), [write])
        link = {"range": range_of(PROGRAM, "library.dsec"), "target": self.library}
        self.assertIn(link, self.ask("documentLink"))
        folds = self.ask("foldingRange")
        self.assertIn({"startLine": 0, "endLine": 1, "kind": "imports"}, folds)
        self.assertIn({"startLine": 4, "endLine": 6}, folds)
        [selection] = self.ask("selectionRange", positions=[range_of(PROGRAM, "ecret")["start"]])
        self.assertEqual(selection["range"], range_of(PROGRAM, "secret"))
        self.assertEqual(selection["parent"]["range"], range_of(PROGRAM, "copy secret"))
        self.begin({"textDocument": {"foldingRange": {"rangeLimit": 1}}})
        self.assertEqual(len(self.ask("foldingRange")), 1)

    def test_symbols(self):
        self.begin(RICH)
        tree = self.ask("documentSymbol")
        self.assertEqual([(s["name"], s["kind"]) for s in tree], [("publish", 12), ("main", 24)])
        self.assertEqual(tree[1]["selectionRange"], range_of(PROGRAM, "main"))
        self.begin(POOR)
        flat = self.ask("documentSymbol")
        self.assertEqual(
            [(s["kind"], s["location"]["uri"]) for s in flat], [(12, self.main), (6, self.main)]
        )
        [found] = self.client.request("workspace/symbol", {"query": "cpy"})
        self.assertEqual((found["name"], found["location"]["uri"]), ("copy", self.library))

    def test_types_and_their_members_have_kinds_of_their_own(self):
        text = "type id = int\ntype pair = {left : id}\ntype side = | Up\n"
        text += "def f (p : pair) = (p.left, Up)"
        for capabilities, symbols, constructor in [
            (POOR, [5, 5, 8, 10, 9], 4),
            (RICH, [5, 23, 8, 10, 22], 20),
        ]:
            self.begin(capabilities, text)
            outline = [
                s for top in self.ask("documentSymbol") for s in [top, *top.get("children", [])]
            ]
            self.assertEqual([symbol["kind"] for symbol in outline], [*symbols, 12])
            for place, label, kind in [("p.|left", "left", 5), (", U|p", "Up", constructor)]:
                items = self.ask_at("completion", place)["items"]
                self.assertIn((label, kind), [(item["label"], item["kind"]) for item in items])
        legend = self.client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
        self.assertIn(
            "property", [legend[kind] for kind in self.ask("semanticTokens/full")["data"][3::5]]
        )

    def test_call_hierarchy(self):
        client = self.begin()
        [item] = self.ask_at("prepareCallHierarchy", "copy")
        [incoming] = client.request("callHierarchy/incomingCalls", {"item": item})
        self.assertEqual(incoming["from"]["name"], "publish")
        self.assertEqual(incoming["fromRanges"], [range_of(PROGRAM, "copy")])
        [outgoing] = client.request("callHierarchy/outgoingCalls", {"item": incoming["from"]})
        self.assertEqual((outgoing["to"], outgoing["fromRanges"]), (item, incoming["fromRanges"]))


class LibraryTest(FeatureTest):
    def setUp(self):
        super().setUp()
        self.begin(RICH, "import std\ndef size () = length [1]\n")
        [self.link] = self.ask_at("definition", "length")
        self.uri_of_copy = self.link["targetUri"]
        self.copy = Path(unquote(urlparse(self.uri_of_copy).path))

    def test_a_definition_leads_to_a_read_only_copy(self):
        name = {"range": self.link["targetSelectionRange"], "newText": "HERE"}
        text = self.copy.read_text()
        self.assertEqual(with_edits(text, [name]).replace("HERE", "length"), text)
        self.assertEqual((self.copy.name, self.copy.stat().st_mode & 0o222), ("std.dsec", 0))

    def test_the_open_copy_is_the_library_until_it_is_edited(self):
        client, uri = self.client, self.uri_of_copy
        self.assertEqual(client.open(uri, self.copy.read_text()), [])
        at_name = client.about(uri, position=self.link["targetSelectionRange"]["start"], context={})
        users = client.request("textDocument/references", at_name)
        self.assertIn(self.main, [each["uri"] for each in users])
        self.assertTrue(client.refusal("textDocument/rename", {**at_name, "newName": "count_up"}))
        self.assertEqual(codes(client.change(uri, {"text": "def a = b"})), ["unknown-name"])
        self.assertEqual(client.settled_codes(self.main), [])


class TypingTest(FeatureTest):
    def complete_in_a_word(self, completion):
        self.begin({"textDocument": {"completion": completion}}, IMPORT + "def a () = !secret")
        answer = self.ask_at("completion", "!sec|ret")
        return answer, next(item for item in answer["items"] if item["label"] == "secret")

    def test_completion_in_a_word_can_insert_or_replace(self):
        both = {"insert": span(1, 12, 1, 15), "replace": span(1, 12, 1, 18)}
        offer = {"completionItem": {"insertReplaceSupport": True}}
        defaults = {"completionList": {"itemDefaults": ["editRange"]}}
        self.assertEqual(
            self.complete_in_a_word(offer)[1]["textEdit"], both | {"newText": "secret"}
        )
        answer, item = self.complete_in_a_word(offer | defaults)
        self.assertEqual((answer["itemDefaults"]["editRange"], item.get("textEdit")), (both, None))
        for completion in ({}, defaults):
            self.assertEqual(
                self.complete_in_a_word(completion)[1]["textEdit"]["range"], both["replace"]
            )

    def test_with_one_range_completion_keeps_a_word_that_it_would_not_repeat(self):
        self.begin(POOR, IMPORT + "def a () = !secboard")
        [item] = [
            i for i in self.ask_at("completion", "!sec|board")["items"] if i["label"] == "secret"
        ]
        self.assertEqual(item["textEdit"]["range"], span(1, 12, 1, 15))

    def test_signature_labels_are_text_where_clients_would_count_differently(self):
        capabilities = {**RICH, "general": {"positionEncodings": ["utf-8"]}}
        for name, kind in [("fete", list), ("fête", str)]:
            self.begin(capabilities, f"def {name} guest = guest + 1\ndef a = {name} 100")
            [signature] = self.ask_at("signatureHelp", "10|0")["signatures"]
            label = signature["parameters"][0]["label"]
            self.assertIsInstance(label, kind)
            self.assertIn("guest", label if kind is str else signature["label"][slice(*label)])

    def test_completion_knows_the_context_and_resolves(self):
        client = self.begin(RICH, PROGRAM + "thread next at ")
        answer = self.ask_at("completion", "next at |")
        self.assertEqual({item["label"] for item in answer["items"]}, {"lax", "audited", "strict"})
        self.assertEqual(answer["itemDefaults"]["editRange"], span(7, 15, 7, 15))
        items = self.ask_at("completion", "in co|py")["items"]
        [copy] = [item for item in items if item["label"] == "copy"]
        self.assertIn("Copies", client.request("completionItem/resolve", copy)["documentation"])
        paths = self.ask_at("completion", '"li|brary')["items"]
        self.assertIn("library.dsec", [item["label"] for item in paths])

    def test_an_operator_that_is_also_a_trigger_offers_nothing(self):
        self.begin(RICH, IMPORT + "def small n = n <")
        typed = {"triggerKind": 2, "triggerCharacter": "<"}
        self.assertEqual(self.ask_at("completion", "n <|", context=typed)["items"], [])
        self.assertTrue(self.ask_at("completion", "n <|", context={"triggerKind": 1})["items"])

    def test_completions_that_need_escapes(self):
        self.save('li"b\té.dsec', "")
        self.begin(POOR, 'import "li"')
        items = self.ask_at("completion", '"li|')["items"]
        self.assertIn('li\\"b\\té.dsec', [item["textEdit"]["newText"] for item in items])

    def test_snippets_only_where_offered(self):
        self.begin(RICH, "thr")
        items = self.ask_at("completion", "thr|")["items"]
        self.assertIn(2, [item.get("insertTextFormat") for item in items])
        self.begin(POOR, "thr")
        answer = self.ask_at("completion", "thr|")
        self.assertNotRegex(json.dumps(answer), r"\$|insertTextFormat|itemDefaults")
        [thread] = [item for item in answer["items"] if item["label"] == "thread"]
        self.assertEqual(thread["textEdit"]["range"], span(0, 0, 0, 3))

    def test_signature_help(self):
        labels = []
        for capabilities in (RICH, POOR):
            self.begin(capabilities)
            answer = self.ask_at("signatureHelp", "secret not|ice")
            self.assertEqual(answer["activeParameter"], 1)
            [signature] = answer["signatures"]
            labels.append(signature["parameters"][1]["label"])
        (start, end), text = labels
        self.assertEqual(signature["label"][start:end], text)
        self.assertIn("target", text)


class EditingTest(FeatureTest):
    def actions(self, **context):
        everything = span(0, 0, 99, 0)
        return self.ask("codeAction", range=everything, context={"diagnostics": [], **context})

    def test_each_fix_for_a_leak_removes_it_and_none_is_preferred(self):
        self.begin(RICH, LEAK)
        shown = self.client.shown(self.main)
        *actions, witness = self.actions()
        self.assertEqual((witness["title"], witness["diagnostics"]), ("Show this leak", shown))
        self.assertTrue(actions)
        self.assertEqual(self.client.settled_codes(self.main), ["illegal-flow"])
        for action in actions:
            self.assertEqual(action["diagnostics"], shown)
            self.assertNotIn("isPreferred", action)
            fixed = self.start()
            texts = {
                self.uri("prelude.dsec"): (self.root / "prelude.dsec").read_text(),
                self.main: LEAK,
            }
            for uri, text in texts.items():
                edits = edits_by_uri(action["edit"]).get(uri, [])
                self.assertEqual(fixed.open(uri, with_edits(text, edits)), [])

    def test_kinds_are_filtered_and_fix_all_weakens_nothing(self):
        text = LEAK + "thread idle at lax = flow Release in board := true\n"
        self.begin(RICH, text)
        self.assertEqual(self.actions(only=["refactor"]), [])
        [action] = self.actions(only=["source.fixAll"])
        fixed = with_edits(text, edits_by_uri(action["edit"])[self.main])
        self.assertEqual(fixed, LEAK + "thread idle at lax = board := true\n")

    def test_a_fix_that_is_costly_to_try_waits_until_the_user_asks(self):
        users = "".join(f"def reset{n} () = notice := false\n" for n in range(1500))
        for text, offered_unasked in [(LEAK, True), (LEAK + users, False)]:
            self.begin(RICH, text)
            asked, unasked = (
                [action["title"] for action in self.actions(triggerKind=kind)] for kind in (1, 2)
            )
            [raising] = [title for title in asked if "Raise" in title]
            self.assertEqual(raising in unasked, offered_unasked)
            self.assertEqual(unasked[0], asked[0])

    def test_fixes_that_are_tried_on_a_copy_are_the_same(self):
        self.begin(RICH, LEAK)
        expected = self.actions()
        self.begin(RICH, LEAK + "".join(f"def reset{n} () = notice := false\n" for n in range(500)))
        self.assertEqual(self.actions(), expected)

    def test_fixes_as_commands(self):
        client = self.begin({"workspace": {"applyEdit": True}}, IMPORT + "def a () = !secrte")
        command = self.actions()[0]
        self.assertIn(command["command"], client.capabilities["executeCommandProvider"]["commands"])
        client.request("workspace/executeCommand", command)
        [applied] = client.sent("workspace/applyEdit")
        fixed = with_edits(client.texts[self.main], applied["edit"]["changes"][self.main])
        self.assertEqual(fixed, IMPORT + "def a () = !secret")

    def test_a_fix_as_a_command_is_refused_once_its_text_has_changed(self):
        text = IMPORT + "def a () = !secrte"
        client = self.begin({"workspace": {"applyEdit": True}}, text)
        command = self.actions()[0]
        for retype in [
            lambda: client.change(self.main, {"text": "\n" + text}),
            lambda: client.open(self.main, " " + text),
        ]:
            retype()
            self.assertIn(
                "has changed", client.refusal("workspace/executeCommand", command)["message"]
            )
        self.assertEqual(client.sent("workspace/applyEdit"), [])

    def test_rename_reaches_closed_files_as_they_are_now(self):
        for capabilities, form in [(RICH, "documentChanges"), (POOR, "changes")]:
            self.begin(capabilities)
            self.save("library.dsec", "\n" + LIBRARY)
            edit = self.ask_at("rename", "copy", newName="déplace")
            self.assertEqual(list(edit), [form])
            for uri, text in [(self.main, PROGRAM), (self.library, "\n" + LIBRARY)]:
                renamed = with_edits(text, edits_by_uri(edit)[uri])
                self.assertEqual(renamed, text.replace("copy", "déplace"))

    def test_rename_prepares_and_refuses(self):
        client = self.begin()
        prepared = {"range": range_of(PROGRAM, "copy"), "placeholder": "copy"}
        self.assertEqual(self.ask_at("prepareRename", "copy"), prepared)
        for name in ["flow", "secret", "two words"]:
            error = client.refusal(
                "textDocument/rename", client.at(self.main, "copy", newName=name)
            )
            self.assertEqual(error["code"], -32803)
            self.assertIn(name, error["message"])

    def test_moving_a_file_mends_its_importers(self):
        move = {"oldUri": self.uri("library.dsec"), "newUri": self.uri("tools.dsec")}
        edit = self.begin().request("workspace/willRenameFiles", {"files": [move]})
        moved = with_edits(PROGRAM, edits_by_uri(edit)[self.main])
        self.assertEqual(moved, PROGRAM.replace("library", "tools"))

    def test_formatting(self):
        text = 'def  a="😀"^"b"\r\ndef  b=2\r\n'
        self.begin(RICH, text)
        options = {"tabSize": 8, "insertSpaces": False}
        whole = with_edits(text, self.ask("formatting", options=options))
        self.assertEqual(whole, 'def a = "😀" ^ "b"\r\ndef b = 2\r\n')
        part = with_edits(
            text, self.ask("rangeFormatting", options=options, range=span(1, 1, 1, 2))
        )
        self.assertEqual(part, 'def  a="😀"^"b"\r\ndef b = 2\r\n')


class SeeingSecurityTest(FeatureTest):
    def configure(self, settings):
        self.client.notify("workspace/didChangeConfiguration", {"settings": {"dsec": settings}})

    def hints(self):
        return " ".join(hint["label"] for hint in self.ask("inlayHint", range=span(0, 0, 99, 0)))

    def test_each_kind_of_hint_can_be_switched_off(self):
        self.begin()
        self.assertRegex(self.hints(), "Release.*string")
        self.configure({"inlayHints": {"effects": False}})
        self.assertRegex(self.hints(), "^(?!.*Release).*string")
        self.configure({"inlayHints": {"types": False}})
        self.assertRegex(self.hints(), "^(?!.*string).*Release")
        self.assertTrue(self.client.sent("workspace/inlayHint/refresh"))

    def test_lenses(self):
        self.begin()
        lenses = self.ask("codeLens")
        self.assertEqual(
            [lens["command"]["command"] for lens in lenses], ["dsec.run", "dsec.verify"]
        )
        self.assertEqual(lenses[0]["command"]["arguments"], [{"uri": self.main, "thread": "main"}])
        self.configure({"codeLens": False})
        self.assertEqual(self.ask("codeLens"), [])
        self.assertTrue(self.client.sent("workspace/codeLens/refresh"))

    def decoded(self, tokens):
        legend = self.client.capabilities["semanticTokensProvider"]["legend"]
        found, line, start, data = {}, 0, 0, tokens["data"]
        for index in range(0, len(data), 5):
            down, along, length, kind, bits = data[index : index + 5]
            line, start = line + down, along + (0 if down else start)
            units = PROGRAM.splitlines()[line].encode("utf-16-le")[2 * start : 2 * (start + length)]
            modifiers = {
                name for bit, name in enumerate(legend["tokenModifiers"]) if bits >> bit & 1
            }
            found[units.decode("utf-16-le")] = (legend["tokenTypes"][kind], modifiers)
        return found

    def test_semantic_tokens(self):
        self.begin()
        tokens = self.decoded(self.ask("semanticTokens/full"))
        self.assertEqual(tokens["secret"], ("variable", {"confidential", "declassified"}))
        self.assertNotEqual(tokens["Release"][0], tokens["lax"][0])
        some = self.decoded(self.ask("semanticTokens/range", range=span(6, 0, 7, 0)))
        self.assertEqual((some["board"], "secret" in some), (tokens["board"], False))

    def test_all_tokens_of_a_long_file_are_those_of_its_whole_range(self):
        self.begin(RICH, workload(400) + 'def é = "😀" def b = é // both\n' * 70)
        whole = self.ask("semanticTokens/range", range=span(0, 0, 999, 0))
        self.assertEqual(self.ask("semanticTokens/full"), whole)

    def test_the_path_of_a_leak_runs_from_the_read_to_the_write(self):
        text = IMPORT + "def tell x = notice := x\nthread main at lax = tell !secret\n"
        client = self.begin(RICH, text)
        steps = client.request("dsec/path", client.at(self.main, "thread"))
        ends = [step["location"]["range"] for step in (steps[0], steps[-1])]
        self.assertEqual(ends, [range_of(text, "!secret"), range_of(text, "notice := x")])
        self.assertEqual(client.request("dsec/path", client.at(self.main, "import")), [])

    def test_the_network_follows_the_edits(self):
        client = self.begin(RICH, MIGRATION + "domain unknown\n")
        network = client.request("dsec/network", {"uri": self.main})
        allows = {domain["name"]: domain["allows"] for domain in network["domains"]}
        self.assertEqual(
            allows, {"lax": "Release", "audited": "Audit", "strict": "{}", "unknown": None}
        )
        self.assertEqual([(t["name"], t["admitted"]) for t in network["threads"]], [("main", True)])
        location = {"uri": self.main, "range": range_of(MIGRATION, "spawn at strict")}
        move = {"thread": "main", "from": "lax", "to": "strict", "effect": "Release"}
        refusal = {"refused": True, "lacking": "Release", "location": location}
        self.assertEqual(network["migrations"], [move | refusal])
        client.replace(self.main, "strict", "lax")
        self.assertFalse(
            client.request("dsec/network", {"uri": self.main})["migrations"][0]["refused"]
        )


class HalfTypedTest(FeatureTest):
    def test_every_request_answers_while_a_program_is_typed(self):
        client = self.begin(RICH, "")
        for length in range(len(IMPORT), len(PROGRAM), 5):
            client.texts[self.main] = text = PROGRAM[:length]
            client.change(self.main, {"text": text})
            everything = range_of(text, text)
            params = {"position": everything["end"], "positions": [everything["end"]]}
            for feature in [
                *["hover", "completion", "signatureHelp", "definition", "references"],
                *["documentHighlight", "documentSymbol", "documentLink", "foldingRange"],
                *["selectionRange", "prepareCallHierarchy", "codeAction", "codeLens"],
                *["inlayHint", "semanticTokens/full", "formatting"],
            ]:
                self.ask(feature, range=everything, **params)

    def test_a_file_that_is_neither_open_nor_there(self):
        params = self.begin().about(self.uri("absent.dsec"))
        self.assertIsNone(self.client.request("textDocument/documentSymbol", params))
