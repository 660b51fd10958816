"""The GitHub action's measuring step: finds the base, and runs the given sphbench's `regress`."""

import os
import re
import secrets
import subprocess
import sys
import tempfile
from pathlib import Path

from action_event import append_to, event, given, is_on

VERDICTS = {0: "passed", 1: "failed", 3: "undecided"}
# A shared runner is noisier than a desk's machine, for which the program's 60 s are meant.
TIMING_BUDGET = "120"


def git(*words: str) -> str:
    """Its output, which is empty if it fails."""
    done = subprocess.run(["git", *words], capture_output=True, text=True, check=False)
    return done.stdout.strip() if done.returncode == 0 else ""


def succeeds(*words: str) -> bool:
    return subprocess.run(["git", *words], capture_output=True, check=False).returncode == 0


def commit_of(revision: str) -> str:
    return git("rev-parse", "--quiet", "--verify", "--end-of-options", revision + "^{commit}")


def trust_checkout() -> None:
    """In a container, another user owns it."""
    if Path.cwd().stat().st_uid != os.getuid():
        git("config", "--global", "--add", "safe.directory", str(Path.cwd()))


def fetched(revision: str) -> str:
    """The revision's commit. One that cannot be had is left for `regress` to refuse by name."""
    known = commit_of(revision) or commit_of("origin/" + revision)
    if known:
        return known
    name, *steps_back = re.split("([~^])", revision.removeprefix("origin/"))
    if not succeeds("fetch", "--no-tags", "--end-of-options", "origin", name):
        return revision
    return commit_of("FETCH_HEAD" + "".join(steps_back)) or revision


def find_base() -> str:
    """Empty if the event has none."""
    if git("rev-parse", "--is-shallow-repository") == "true":
        git("fetch", "--no-tags", "--unshallow", "origin", commit_of("HEAD"))
    if given("base"):
        return fetched(given("base"))
    payload = event()
    request = payload.get("pull_request")
    if request:
        # The event's base can be older than the one that the request was merged into.
        if commit_of("HEAD^2") == request["head"]["sha"]:
            return commit_of("HEAD^1")
        if not succeeds("merge-base", "--is-ancestor", "--end-of-options", request["head"]["sha"], "HEAD"):
            raise SystemExit("::error::The checkout lacks the request's commits; use the event pull_request")
        target = fetched(request["base"]["sha"])
        return git("merge-base", "--end-of-options", target, "HEAD") or target
    before: str = payload.get("merge_group", {}).get("base_sha") or payload.get("before", "")
    # A new branch's is all zeros.
    return fetched(before) if before.strip("0") else commit_of("HEAD^1")


def main() -> None:
    trust_checkout()
    base = find_base()
    if not base:
        raise SystemExit("::error::No commit to compare with. Check the repository out first, or set `base`")
    report = Path(tempfile.mkdtemp(prefix="sphbench-", dir=os.environ["RUNNER_TEMP"]))
    options = {name: given(name) for name in ("program", "build", "measure", "threshold", "filter", "budget")}
    if options["measure"] != "instructions":
        options["budget"] = options["budget"] or TIMING_BUDGET
    command = [sys.argv[1], "regress", "--git", base, "HEAD", f"--out={report}"]
    command += [f"--{name}={value}" for name, value in options.items() if value]
    command += [f"--{flag}" for flag in ("bisect", "no-cache") if is_on(flag.replace("-", "_"))]
    # The runner would obey a line of a build's output or a benchmark's name that starts with "::".
    resume = secrets.token_hex(16)
    print(f"::stop-commands::{resume}", flush=True)
    code = subprocess.run(command, stderr=subprocess.STDOUT, check=False).returncode
    print(f"\n::{resume}::", flush=True)
    append_to("GITHUB_OUTPUT", f"verdict={VERDICTS.get(code, 'broken')}\nreport={report}\n")


if __name__ == "__main__":
    main()
