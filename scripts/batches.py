"""Groups C++ files that mean the same when they are read as one.

Usage: batches.py FILE...    prints a batch a line
"""

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

BATCH_SIZE = 24
# The name that a line at file scope declares, and the further constants of a list.
DECLARED = re.compile(r"^(?!using (?!\w+ =)|namespace|TEST|INSTANTIATE)\w[^=({\n]*?(\w+) ?(?:[=({]|final|: )", re.M)
FURTHER = re.compile(r"^constexpr [^;]*", re.M)
PRIVATE = re.compile(r"^namespace \{$.*?^\}  // namespace$", re.M | re.S)
NOT_CODE = re.compile(r'//.*|"(?:[^"\\\n]|\\.)*"')
UNQUALIFIED = re.compile(r"(?<![\w.])(?<!->)(?<!::)\w+")


@dataclass
class Batch:
    files: list[Path] = field(default_factory=list)
    declared: set[str] = field(default_factory=set)
    private: set[str] = field(default_factory=set)


def declared_names(text: str) -> set[str]:
    names = set(DECLARED.findall(text))
    for line in FURTHER.findall(text):
        names.update(re.findall(r",\s+(\w+) ?[={]", line))
    return names - {"fs"}


def batches_of(files: list[Path]) -> list[Batch]:
    """Files that declare the same name stay apart, as do tests and what they test.

    Nor does a file follow one whose private name it uses: that would silently hide a header's.
    """
    batches: list[Batch] = []
    for file in files:
        text = file.read_text()
        declared = declared_names(text)
        used = set(UNQUALIFIED.findall(NOT_CODE.sub("", text)))
        for batch in batches:
            alike = (batch.files[0].parts[0] == "tests") == (file.parts[0] == "tests")
            clash = declared & batch.declared or used & batch.private
            if alike and len(batch.files) < BATCH_SIZE and not clash:
                break
        else:
            batches.append(batch := Batch())
        batch.files.append(file)
        batch.declared |= declared
        batch.private |= declared_names("\n".join(PRIVATE.findall(text)))
    return batches


if __name__ == "__main__":
    for each in batches_of([Path(name) for name in sys.argv[1:]]):
        print(" ".join(map(str, each.files)))
