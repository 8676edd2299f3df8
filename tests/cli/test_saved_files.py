"""Files as people save them: a program, its import and its dsec.json, in every form."""

from program import ProgramTest

SETTING = """principal médecin, assureur
/// Coûte 5 €.
policy Reçus = {médecin < assureur}
domain hôpital allows Reçus
domain nuage allows {}
var dossier : int @ médecin = 1
var facture : int @ assureur = 0
"""
PROGRAM = """import "mes réglages/cadre é.dsec"
// Ends at the end of its line.
thread fuite at hôpital =
  let x = "€" in facture := !dossier
thread départ at hôpital =
  spawn at nuage do flow Reçus in facture := !dossier
"""
CONFIG = '{\n  "mechanism": "annotated"\n}\n'
FILES = {
    "ma clinique/le programme é.dsec": PROGRAM,
    "ma clinique/mes réglages/cadre é.dsec": SETTING,
    "ma clinique/dsec.json": CONFIG,
}
MAIN, IMPORTED, _ = FILES


def respaced(space):
    """Replaces each space outside a string."""

    def save(text):
        parts = text.split('"')
        parts[::2] = [part.replace(" ", space) for part in parts[::2]]
        return '"'.join(parts).encode()

    return save


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: ("\ufeff" + text).encode("utf-16-le"),
    "UTF-16 BE": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "mixed line ends": lambda text: text.replace("\n", "\r", 1).replace("=\n", "=\r\n").encode(),
    "tabs": respaced("\t"),
    "no-break spaces": respaced("\u00a0"),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines at the end": lambda text: (text + "\n \n\t\n").encode(),
}


class SavedFilesTest(ProgramTest):
    def setUp(self):
        super().setUp()
        for name, text in FILES.items():
            self.save(name, text)

    def diagnostics(self, *arguments, **options):
        return self.json("check", *arguments, status=1, **options)["diagnostics"]

    def test_every_form_gives_the_same_diagnostics(self):
        self.assertEqual(
            self.found(MAIN, status=1), [(MAIN, 4, "illegal-flow"), (MAIN, 6, "refused-migration")]
        )
        expected = self.diagnostics(MAIN)
        for form, save in FORMS.items():
            for name, text in FILES.items():
                with self.subTest(form=form, file=name):
                    self.save(name, save(text))
                    self.assertEqual(self.diagnostics("ma clinique"), expected)
                    self.save(name, text)

    def test_stdin_is_read_in_the_same_way(self):
        expected = self.diagnostics("-", stdin=PROGRAM, cwd="ma clinique")
        self.assertEqual(len(expected), 2)
        for form in ["byte-order mark", "UTF-16 and CRLF", "CR"]:
            found = self.diagnostics("-", stdin=FORMS[form](PROGRAM), cwd="ma clinique")
            self.assertEqual(found, expected)

    def test_windows_1252_adds_a_warning_and_changes_nothing_else(self):
        expected = self.diagnostics(MAIN)
        for name in [MAIN, IMPORTED]:
            self.save(name, FILES[name].encode("cp1252"))
            found = self.diagnostics(MAIN)
            self.assertEqual([d["file"] for d in found if d["code"] == "encoding"], [name])
            self.assertEqual([d for d in found if d["code"] != "encoding"], expected)
            self.save(name, FILES[name])

    def test_a_bidirectional_control_is_reported_wherever_it_stands(self):
        for line in ["// a \u202e", 'def a = "\u2066"', "def a = \u202d1"]:
            self.save("a.dsec", f"def first = 1\n{line}\n")
            self.assertEqual(self.found("a.dsec"), [("a.dsec", 2, "hidden-character")])

    def test_empty_files_are_programs(self):
        self.save("a.dsec", 'import "empty.dsec"')
        for text in [b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\r\n", b"// nothing"]:
            self.save("empty.dsec", text)
            self.assertEqual(self.found("a.dsec", "empty.dsec"), [])

    def test_what_is_not_text_is_no_pass(self):
        for data in [PROGRAM.encode("utf-16-le"), PROGRAM.encode("utf-32"), bytes(range(256))]:
            self.save("a.dsec", data)
            self.assertIn("error[syntax-error]", self.dsec("check", "a.dsec", status=1))
