"""Holds the manual to the program, whose path is the argument."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SPHBENCH = Path(sys.argv[1]).resolve()
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)


def prose(page):
    return BLOCK.sub("", page.read_text())


def headings(page):
    return re.findall(r"^#+ (.*)", prose(page), re.M)


class Manual(unittest.TestCase):
    def test_the_tutorial_goes_as_it_says(self):
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "examples").symlink_to(ROOT / "examples")
            program = Path(folder) / "drop.py"
            env = {**os.environ, "PATH": f"{SPHBENCH.parent}:{Path(sys.executable).parent}:{os.environ['PATH']}"}
            codes = []
            for kind, text in BLOCK.findall((ROOT / "docs/tutorial.md").read_text()):
                if kind == "sh":
                    done = subprocess.run(["sh", "-ec", text], cwd=folder, env=env, capture_output=True, text=True)
                    codes.append(done.returncode)
                elif kind == "diff":
                    old, new = (line[1:] for line in text.splitlines())
                    self.assertIn(old, program.read_text())
                    program.write_text(program.read_text().replace(old, new))
                else:
                    for line in text.splitlines():
                        self.assertIn(line, done.stdout + done.stderr)
            self.assertEqual(codes, [1, 1, 0, 0])

    def test_every_pass_has_its_equation(self):
        command = [SPHBENCH, "bench", "--backend=scalar", "--particles=500", "--benchmark_list_tests=true"]
        passes = set(re.findall(r"^pass/([^/]+)/", subprocess.check_output(command, text=True), re.M))
        titles = [title for page in ROOT.glob("docs/*equations.md") for title in headings(page)]
        explained = set(re.findall(r"`(.*?)`", " ".join(titles)))
        self.assertEqual(passes - {"neighbours", "jacobi-iteration"}, explained)

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            for file, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", re.sub(r"`[^`\n]*`", "x", prose(page))):
                target = page.parent / file if file else page
                with self.subTest(page=page.name, link=f"{file}#{anchor}"):
                    self.assertTrue(target.exists())
                    if anchor:
                        names = [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in headings(target)]
                        self.assertIn(anchor, names)


unittest.main(argv=sys.argv[:1])
