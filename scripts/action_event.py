"""What the two steps of the GitHub action read: its inputs, and the event that started the job."""

import json
import os
from pathlib import Path
from typing import Any


def given(name: str) -> str:
    return os.environ.get(f"INPUT_{name.upper()}", "").strip()


def is_on(name: str) -> bool:
    value = given(name).lower()
    if value not in ("", "true", "false"):
        raise SystemExit(f"::error::The input {name.replace('_', '-')} must be true or false")
    return value == "true"


def event() -> dict[str, Any]:
    payload: dict[str, Any] = json.loads(Path(os.environ["GITHUB_EVENT_PATH"]).read_bytes())
    return payload


def append_to(variable: str, text: str) -> None:
    """To the file that the runner names in this variable."""
    with open(os.environ[variable], "a", encoding="utf-8") as file:
        file.write(text)
