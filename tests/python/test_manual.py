import inspect
import re
import subprocess

import pytest

import sphbench


def examples_in(page):
    return "\n".join(re.findall(r"^```python\n(.*?)^```$", page, re.M | re.S))


def test_the_manuals_examples_run(root, capsys):
    exec(examples_in((root / "docs/python.md").read_text()), {})
    assert "missing-self: density" in capsys.readouterr().out


def test_the_readmes_example_passes_and_fails_with_a_wrong_constant(root):
    code = examples_in((root / "README.md").read_text().split("\n## Python\n")[1].split("\n## ")[0])
    exec(code + "\ntest_my_density()", {})
    with pytest.raises(AssertionError, match="scale-factor"):
        exec(code.replace("4 / ", "5 / ") + "\ntest_my_density()", {})


def test_validate_has_a_keyword_for_each_flag_that_is_not_about_files(program_path):
    flags = set(re.findall(r"^  --([a-z-]+)", subprocess.check_output([program_path, "validate", "--help"], text=True), re.M))
    of_files_or_libraries = {"columns", "frame", "set", "boundary-set", "port", "particles", "seed", "timeout"}
    general = {"out", "backend", "quiet", "verbose", "help"}
    keywords = {name.replace("assume_", "").replace("_", "-") for name in inspect.signature(sphbench.assert_valid).parameters}
    assert "kernel" in flags and flags - of_files_or_libraries - general <= keywords
