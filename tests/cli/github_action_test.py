"""Runs action.yml's steps as a runner would, against a mock of GitHub's API on this machine.

Arguments: the sphbench program, and scripted_benchmarks.
"""

import http.server
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
SPHBENCH, SCRIPTED = sys.argv[1:3]
BOT = {"login": "github-actions[bot]", "type": "Bot"}


class MockGitHub(http.server.BaseHTTPRequestHandler):
    def answer(self):
        comments = self.server.comments
        length = int(self.headers.get("Content-Length", 0))
        sent = json.loads(self.rfile.read(length) or "{}")
        route = f"{self.command} {self.path}"
        status, body = 200, {}
        if self.headers["Authorization"] != "Bearer secret":
            status = 401
        elif route == "GET /user" or (self.server.is_fork and self.command != "GET"):
            status = 403
        elif page := re.fullmatch(r"GET /repos/o/r/issues/7/comments\?per_page=100&page=(\d+)", route):
            body = comments[100 * (int(page[1]) - 1) :][:100]
        elif route == "POST /repos/o/r/issues/7/comments":
            comments.append({"id": len(comments), "user": BOT, **sent})
        elif edited := re.fullmatch(r"PATCH /repos/o/r/issues/comments/(\d+)", route):
            comments[int(edited[1])].update(sent)
        else:
            status = 404
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    do_GET = do_POST = do_PATCH = answer

    def log_message(self, *_):
        pass


class Action(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.top = Path(folder.name)
        self.server = http.server.HTTPServer(("127.0.0.1", 0), MockGitHub)
        self.server.comments, self.server.is_fork = [], False
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()
        self.addCleanup(self.server.server_close)
        self.addCleanup(self.server.shutdown)
        (self.top / "gitconfig").write_text("[user]\nname=t\nemail=t\n")
        self.env = {
            **{name: value for name, value in os.environ.items() if not name.startswith("GITHUB_")},
            "no_proxy": "127.0.0.1",
            "GIT_CONFIG_GLOBAL": str(self.top / "gitconfig"),
            "XDG_CACHE_HOME": str(self.top / "cache"),
            "RUNNER_TEMP": str(self.top),
            "GITHUB_ACTION_PATH": str(self.top / "the action"),
            "GITHUB_API_URL": f"http://127.0.0.1:{self.server.server_port}",
            "GITHUB_REPOSITORY": "o/r",
            "GITHUB_EVENT_PATH": str(self.top / "event"),
            "GITHUB_OUTPUT": str(self.top / "output"),
            "GITHUB_STEP_SUMMARY": str(self.top / "summary"),
        }
        # The action's own checkout, with a program that is built already.
        self.shell(
            f"""mkdir -p 'the action'/scripts 'the action'/build/bin; cd 'the action'
            cp '{ROOT}'/scripts/action_*.py scripts
            ln -s '{SPHBENCH}' build/bin/sphbench; ln -s '{SPHBENCH}' scripts/run
            git init -q -b main ../origin"""
        )
        self.fork = self.commit("x=1")

    def shell(self, line):
        done = subprocess.run(["sh", "-ec", line], cwd=self.top, env=self.env, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.strip()

    def commit(self, words, subject="c"):
        (self.top / "origin/bench").write_text(f"#!/bin/sh\nexec '{SCRIPTED}' {words} \"$@\"\n")
        return self.shell(
            f"cd origin; chmod +x bench; git add -A; git commit -q --allow-empty -m '{subject}'; git rev-parse HEAD"
        )

    def request(self, *changes, target="x=1"):
        """Checks out the request's merge into a target that has moved on, and returns its event."""
        self.shell(f"cd origin; git checkout -qB main {self.fork}")
        self.commit(target, "target")
        self.shell(f"cd origin; git checkout -qB request {self.fork}")
        head = [self.commit(words, words) for words in changes][-1]
        self.shell("cd origin; git checkout -qB merged main; git merge -q --no-ff -m m request")
        return {"pull_request": {"number": 7, "head": {"sha": head}, "base": {"sha": self.fork}}}

    def job(self, event, matrix=None, **inputs):
        """Returns the exit code, after a shallow checkout."""
        self.shell(f"rm -rf work output summary; git clone -q --depth 1 'file://{self.top}/origin' work; touch output")
        (self.top / "event").write_text(json.dumps(event))
        values = {f"inputs.{name}": spec.get("default", "") for name, spec in ACTION["inputs"].items()}
        inputs = {"program": "bench", "build": "! env | grep se[c]ret", "token": "secret", **inputs}
        values.update({f"inputs.{name.replace('_', '-')}": value for name, value in inputs.items()})
        values["toJSON(matrix)"] = json.dumps(matrix)
        self.log = ""
        for step in ACTION["runs"]["steps"]:
            self.assertNotIn("${{", step["run"])
            env = {k: re.sub(r"\$\{\{ (\S+) }}", lambda m: values[m[1]], v) for k, v in step.get("env", {}).items()}
            done = subprocess.run(
                ["bash", "-ec", step["run"]], cwd=self.top / "work", env={**self.env, **env}, capture_output=True, text=True
            )
            self.log += done.stdout + done.stderr
            if done.returncode != 0:
                break
            for line in (self.top / "output").read_text().splitlines():
                values["steps.regress.outputs." + line.split("=")[0]] = line.split("=", 1)[1]
        return done.returncode

    def test_keeps_one_comment_up_to_date_among_many(self):
        comments = self.server.comments
        comments += [{"id": k, "user": {"type": "User"}, "body": "words"} for k in range(150)]
        self.assertEqual(self.job(self.request("x=1", "x=2", "x=2 y=1"), bisect="true"), 1, self.log)
        self.assertIn("FAILED: 1 slower", (self.top / "summary").read_text())
        self.assertRegex(comments[150]["body"], 'first slow commit is [0-9a-f]+ "x=2"')
        comments[0]["body"] = copied = comments[150]["body"]
        self.assertEqual(self.job(self.request("x=1")), 0, self.log)
        self.assertEqual((len(comments), comments[0]["body"]), (151, copied))
        self.assertIn("PASSED", comments[150]["body"])
        self.job(self.request("x=1"), matrix={"compiler": "clang"})
        self.assertEqual(len(comments), 152, "another leg of a matrix has a comment of its own")

    def test_blames_no_request_for_what_its_target_gained(self):
        event = self.request("x=1", target="x=2")
        self.assertEqual(self.job(event), 0, self.log)
        self.assertEqual(self.job(event, base=self.fork), 1, self.log)
        self.assertEqual(self.job(event, base="origin/main~1"), 1, self.log)
        self.assertIn("1 slower", (self.top / "summary").read_text())
        self.assertEqual(self.job(event, base="nowhere~1"), 1, self.log)
        self.shell("cd origin; git checkout -q main")
        self.assertEqual(self.job(event), 1)
        self.assertIn("lacks the request's commits", self.log)
        self.shell("cd origin; git checkout -q request")
        event["pull_request"]["base"]["sha"] = self.shell("git -C origin rev-parse main")
        self.assertEqual(self.job(event), 0, self.log)
        self.assertIn("1 unchanged", (self.top / "summary").read_text())

    def test_gates_a_fork_whose_token_cannot_comment(self):
        self.server.is_fork = True
        self.assertEqual(self.job(self.request("x=1")), 0, self.log)
        self.assertIn("::warning::No comment was written", self.log)
        self.assertEqual(self.job(self.request("x=2")), 1)

    def test_gates_a_push_without_a_comment(self):
        self.commit("x=2")
        self.commit("x=2")
        self.assertEqual(self.job({"before": self.fork}), 1, self.log)
        self.assertEqual(self.job({"before": "0" * 40}), 0, self.log)
        self.assertEqual(self.server.comments, [])

    def test_warns_when_undecided_and_fails_when_broken(self):
        event = self.request("x=1")
        self.assertEqual(self.job(event, budget="0.001"), 0, self.log)
        self.assertIn("::warning::Too noisy", self.log)
        self.assertEqual(self.job(event, budget="0.001", fail_if_undecided="true"), 1)
        self.assertEqual(self.job(event, threshold="$(touch pwned)"), 1)
        self.assertIn("BROKEN", self.server.comments[0]["body"])
        self.assertFalse((self.top / "work/pwned").exists())


unittest.main(argv=sys.argv[:1])
