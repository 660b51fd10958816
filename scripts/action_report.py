"""The GitHub action's last step: writes the job summary and the comment, and passes or fails the job."""

import hashlib
import itertools
import json
import os
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any, Optional

from action_event import append_to, event, given, is_on

PAGE_SIZE = 100
# GitHub takes 65,536 characters.
MAX_COMMENT = 65_000
TIMEOUT_SECONDS = 30


def call(method: str, path: str, body: Optional[str] = None) -> Any:
    request = urllib.request.Request(
        os.environ["GITHUB_API_URL"] + path,
        data=None if body is None else json.dumps({"body": body}).encode(),
        headers={"Accept": "application/vnd.github+json", "Content-Type": "application/json"},
        method=method,
    )
    request.add_unredirected_header("Authorization", "Bearer " + given("token"))
    with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as answer:
        return json.load(answer)


def own_login() -> str:
    """Empty for a job's or an app's token, which may not ask."""
    try:
        return str(call("GET", "/user")["login"])
    except urllib.error.HTTPError:
        return ""


def own_comment(comments_path: str, marker: str) -> Optional[int]:
    """Anyone can write the marker, so the author counts too."""
    login = own_login()
    for page in itertools.count(1):
        comments = call("GET", f"{comments_path}?per_page={PAGE_SIZE}&page={page}")
        for comment in comments:
            author = comment.get("user") or {}
            is_ours = author.get("login") == login if login else author.get("type") == "Bot"
            if is_ours and (comment.get("body") or "").startswith(marker):
                return int(comment["id"])
        if len(comments) < PAGE_SIZE:
            break
    return None


def keep_comment(number: int, summary: str) -> None:
    # Each gate of a workflow keeps a comment of its own.
    gate = "\n".join([os.environ.get("GITHUB_WORKFLOW", ""), os.environ.get("GITHUB_JOB", ""), given("subject")])
    marker = f"<!-- sphbench regress {hashlib.sha256(gate.encode()).hexdigest()[:12]} -->"
    body = f"{marker}\n{summary}"
    if len(body) > MAX_COMMENT:
        body = body[: body.rfind("\n", 0, MAX_COMMENT)] + "\n\nThe rest is in the job's summary."
    issues = f"/repos/{os.environ['GITHUB_REPOSITORY']}/issues"
    try:
        earlier = own_comment(f"{issues}/{number}/comments", marker)
        if earlier is None:
            call("POST", f"{issues}/{number}/comments", body)
        else:
            call("PATCH", f"{issues}/comments/{earlier}", body)
    except (OSError, ValueError) as error:
        print(
            f"::warning::No comment was written ({error}). That needs `pull-requests: write`, which a",
            "request from a fork does not get. The job's summary has the verdict.",
        )


def main() -> None:
    summary_file = Path(given("report")) / "summary.md"
    summary = "## sphbench regress\n\n**BROKEN: nothing was measured.** The job's log says why.\n"
    if summary_file.exists():
        summary = summary_file.read_text(encoding="utf-8", errors="replace")
    append_to("GITHUB_STEP_SUMMARY", summary)
    request = event().get("pull_request")
    if request and is_on("comment"):
        keep_comment(int(request["number"]), summary)
    verdict = given("verdict")
    if verdict == "undecided" and not is_on("fail_if_undecided"):
        print("::warning::Too noisy to decide. Try a larger `budget`, or `measure: instructions`.")
    elif verdict != "passed":
        raise SystemExit(f"::error::The verdict is {verdict}; see the job's summary.")


if __name__ == "__main__":
    main()
