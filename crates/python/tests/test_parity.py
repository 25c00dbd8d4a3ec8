"""Python gives what the program gives."""

import ast
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cashfloor as cf

ROOT = Path(__file__).parents[3]
CALLS = json.loads((ROOT / "tests/bindings/calls.json").read_text())
pytestmark = pytest.mark.filterwarnings("ignore::cashfloor.CashfloorWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


def program(*arguments):
    command = [Path(sys.executable).with_name("cashfloor"), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def function(command):
    return getattr(cf, command.replace("-", "_"))


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call["program"])
def test_each_command_gives_the_programs_result(call):
    words = call["program"].split()
    if "file" in call:
        function(words[0])(**call["arguments"], out="ours")
        program(*words, "--out", "theirs")
        assert Path("ours").read_text() == Path("theirs").read_text()
        return
    result = function(words[0])(**call["arguments"])
    assert result.to_dict() == json.loads(program(*words, "--format", "json"))
    header, *rows = program(*words, "--format", "csv").splitlines()
    frame = result.to_frame()
    assert (",".join(frame.columns), len(frame)) == (header, len(rows))


def test_no_command_or_flag_is_missing():
    commands = set(re.findall(r"^  ([a-z][a-z-]+)  ", program("--help"), re.M))
    commands -= {"help", "completions"}
    assert commands == {call["program"].split()[0] for call in CALLS}
    for command in commands:
        flags = set(re.findall(r"^ {2,6}--([a-z-]+)", program(command, "--help"), re.M))
        arguments = inspect.signature(function(command)).parameters
        assert len(flags) > 2
        assert {flag.replace("-", "_") for flag in flags - {"format"}} <= set(arguments), command


def test_the_code_of_the_docs_runs():
    page = (ROOT / "docs/reference/python.md").read_text()
    blocks = re.findall(r"```python\n(.*?)```", page, re.S)
    assert blocks
    exec("\n".join(blocks), {})


def test_the_notebook_runs_and_shows_its_results():
    notebook = json.loads((ROOT / "crates/python/examples/budget.ipynb").read_text())
    Path("crates/python/examples").mkdir(parents=True)
    os.chdir("crates/python/examples")
    names, pages = {}, []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            # As in Jupyter, a cell shows the value of its last line.
            *body, last = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(body, []), "cell", "exec"), names)
            shown = eval(compile(ast.Expression(last.value), "cell", "eval"), names)
            pages.append(shown._repr_html_())
    assert sum("<svg" in page for page in pages) >= 4
    assert "regular benefit" in pages[-1]
