"""Groups C++ files that mean the same when they are read as one.

Usage: batches.py FILE...    prints a batch a line
"""

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

# Each batch spends seconds on the same library templates. This many files still take under 1 GB.
BATCH_SIZE = 32
# The name that a line at file scope declares, and the further constants of a list.
DECLARED = re.compile(r"^(?!using (?!\w+ =)|namespace|TEST|INSTANTIATE)\w[^=({\n]*?(?<![\w:])([A-Za-z_]\w*) ?(?:[=({]|final|: )", re.M)
FURTHER = re.compile(r"^constexpr [^;]*", re.M)
PRIVATE = re.compile(r"^namespace \{$.*?^\}  // namespace$", re.M | re.S)
STATIC = re.compile(r"^(?:static |constexpr |using |const [^(\n]*[={]).*", re.M)
NOT_CODE = re.compile(r'//.*|"(?:[^"\\\n]|\\.)*"')
UNQUALIFIED = re.compile(r"(?<![\w.])(?<!->)(?<!::)(\w+)(\(?)")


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


def names_in_headers() -> set[str]:
    root = Path(__file__).resolve().parent.parent
    folders = [file.parent for file in root.glob("*/CMakeLists.txt")]
    return {name for folder in folders for file in folder.rglob("*.hpp") for name in declared_names(file.read_text("utf-8"))}


def batches_of(files: list[Path], strict: bool = False) -> list[Batch]:
    """Files stay apart if one's private name is declared by the other, as do tests and what they test.

    Nor does a file follow one whose private name it may take from a header, which that would hide.
    If `strict`, every name counts as private: a linter complains of a declaration that stands twice.
    """
    batches: list[Batch] = []
    shared = names_in_headers()
    for file in files:
        text = file.read_text("utf-8")
        declared = declared_names(text)
        private = declared_names("\n".join(PRIVATE.findall(text) + STATIC.findall(text)))
        exclusive = declared if strict else private
        used = {name for name, is_call in UNQUALIFIED.findall(NOT_CODE.sub("", text)) if is_call or name in shared}
        for batch in batches:
            alike = (batch.files[0].parts[0] == "tests") == (file.parts[0] == "tests")
            clash = exclusive & batch.declared or (declared | used) & batch.private
            if alike and len(batch.files) < BATCH_SIZE and not clash:
                break
        else:
            batches.append(batch := Batch())
        batch.files.append(file)
        batch.declared |= declared
        batch.private |= private
    return batches


if __name__ == "__main__":
    for each in batches_of([Path(name) for name in sys.argv[1:]]):
        print(" ".join(map(str, each.files)))
