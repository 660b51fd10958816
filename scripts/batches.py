"""Groups C++ files that can be read as one, because their file-scope names differ.

Usage: batches.py FILE...    prints a batch a line
"""

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

BATCH_SIZE = 12
# The name that a line at file scope declares, and the further constants of a list.
DECLARED = re.compile(r"^(?!using (?!\w+ =)|namespace|TEST|INSTANTIATE)\w[^=({\n]*?(\w+) ?(?:[=({]|final|: )", re.M)
FURTHER = re.compile(r"^constexpr .*", re.M)


@dataclass
class Batch:
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def declared_names(file: Path) -> set[str]:
    text = file.read_text()
    names = set(DECLARED.findall(text))
    for line in FURTHER.findall(text):
        names.update(re.findall(r", (\w+) ?[={]", line))
    return names - {"fs"}


def batches_of(files: list[Path]) -> list[Batch]:
    """Files that declare the same name stay apart, as do tests and what they test."""
    batches: list[Batch] = []
    for file in files:
        names = declared_names(file)
        for batch in batches:
            alike = (batch.files[0].parts[0] == "tests") == (file.parts[0] == "tests")
            if alike and len(batch.files) < BATCH_SIZE and not names & batch.names:
                break
        else:
            batches.append(batch := Batch())
        batch.files.append(file)
        batch.names |= names
    return batches


if __name__ == "__main__":
    for each in batches_of([Path(name) for name in sys.argv[1:]]):
        print(" ".join(map(str, each.files)))
