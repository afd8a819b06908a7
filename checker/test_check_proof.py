"""Holds check_proof.py to the verdicts of sosbb's own checker."""

import csv
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import check_proof

TESTDATA = Path(__file__).resolve().parent.parent / "sos" / "proof" / "testdata"
FIRST_LINE = b"sosbb proof 2\n"


def cases(folder: Path) -> list[dict[str, str]]:
    with open(folder / "cases.tsv", encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def verdict(data: bytes) -> tuple[list[str], str]:
    """The status, objective and bound as a cases.tsv has them, and the reason for a rejection."""
    try:
        proved = check_proof.check(data)
    except check_proof.Rejected as reason:
        return ["rejected", "", ""], str(reason)
    numbers = ["" if n is None else str(n) for n in (proved.objective, proved.bound)]
    return [proved.status, *numbers], ""


def natural(n: int) -> bytes:
    digits = [n >> shift & 127 for shift in range(0, n.bit_length() or 1, 7)]
    return bytes([digit | 128 for digit in digits[:-1]] + digits[-1:])


def block(tag: bytes, content: bytes) -> bytes:
    return tag + natural(len(content)) + content


def proof_of_nothing(name: bytes = b"", constant: bytes = b"\0\0") -> bytes:
    """A model without variables, and its one point."""
    model = b"\0\0\0\0" + constant + b"\0"
    names = natural(len(name)) + name + b"\0"
    return FIRST_LINE + block(b"H", model + b"\0\0" + names) + block(b"C", b"\0\0\1\0\2\0")


class Verdicts(unittest.TestCase):
    def assert_claims(self, folder: Path) -> None:
        self.assertTrue(cases(folder))
        for case in cases(folder):
            with self.subTest(case["file"]):
                claim, reason = verdict((folder / case["file"]).read_bytes())
                self.assertEqual(claim, [case["status"], case["objective"], case["bound"]], reason)

    def test_rules(self) -> None:
        self.assertTrue(cases(TESTDATA / "rules"))
        for case in cases(TESTDATA / "rules"):
            with self.subTest(case["file"]):
                _, reason = verdict((TESTDATA / "rules" / case["file"]).read_bytes())
                self.assertEqual("rejected" if reason else "accepted", case["verdict"], reason)

    def test_solved(self) -> None:
        self.assert_claims(TESTDATA / "solved")

    @unittest.skipUnless("SOSBB_PROOFS" in os.environ, "go test ./checker makes these proofs")
    def test_fresh(self) -> None:
        self.assert_claims(Path(os.environ["SOSBB_PROOFS"]))

    def test_every_truncation_is_rejected(self) -> None:
        data = (TESTDATA / "v2.proof").read_bytes()
        for length in range(len(data)):
            self.assertEqual(verdict(data[:length])[0][0], "rejected", length)


class Command(unittest.TestCase):
    def run_on(self, data: bytes) -> tuple[int, str, str]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "p.proof"
            path.write_bytes(data)
            done = subprocess.run([sys.executable, check_proof.__file__, str(path)],
                                  capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr

    def test_accepts(self) -> None:
        status, output, _ = self.run_on((TESTDATA / "v2.proof").read_bytes())
        self.assertEqual(status, 0)
        self.assertIn("status     bounded\nobjective  -3/2\nbound      -3/2\n", output)

    def test_rejects_version_1(self) -> None:
        self.assertEqual(self.run_on((TESTDATA / "v1.proof").read_bytes()),
                         (1, "", "proof rejected: it is not a sosbb proof of version 2\n"))

    def test_a_name_stays_text(self) -> None:
        _, output, _ = self.run_on(proof_of_nothing(b"a\nstatus     infeasible\x1b[2J\xff"))
        self.assertIn("model      'a\\nstatus     infeasible\\x1b[2J\\ufffd'\n", output)

    def test_prints_a_long_number(self) -> None:
        _, output, _ = self.run_on(proof_of_nothing(constant=b"\2" + natural(2 * 10 ** 5000)))
        self.assertIn("objective  1/1" + "0" * 5000 + "\n", output)

    def test_rejects_a_huge_exponent(self) -> None:
        status, _, errors = self.run_on(proof_of_nothing(constant=b"\2" + natural(2 ** 60 + 1)))
        self.assertEqual(status, 1)
        self.assertIn("exponent", errors)

    def test_deep_nesting_gives_no_traceback(self) -> None:
        model = (TESTDATA / "v2.proof").read_bytes()[len(FIRST_LINE):]
        header = block(b"H", check_proof.Reader(model).block("H").data)
        claim = block(b"C", b"\1\0\0\0")
        status, _, errors = self.run_on(FIRST_LINE + header + claim + block(b"X", b"s\0\0" * 20000))
        self.assertEqual(status, 1)
        self.assertRegex(errors, r"\Aproof rejected: .*\n\Z")


if __name__ == "__main__":
    unittest.main()
