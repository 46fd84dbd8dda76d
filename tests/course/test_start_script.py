"""start.py installs only when it must. .ci/run uses it for real."""

import importlib.util
from pathlib import Path

import pytest


@pytest.fixture
def start(monkeypatch, tmp_path):
    """The script in a folder of its own, with the commands that it runs recorded in `ran`."""
    spec = importlib.util.spec_from_file_location("start", Path(__file__).parents[2] / "start.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    script.ROOT, script.ran, script.failing = tmp_path, [], None
    (tmp_path / "pyproject.toml").write_text("first")

    def call(command, **_):
        script.ran.append(command[-1] if command[2] == "pip" else command[2])
        (tmp_path / ".venv").mkdir(exist_ok=True)
        return int(command[2] == script.failing)

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COPULA_LAB_VENV", raising=False)
    monkeypatch.setattr(script.subprocess, "call", call)
    script.succeeds = lambda *_: (tmp_path / ".venv").exists()
    script.hand_over = lambda command: script.ran.append(command[2])
    return script


def test_each_installation_happens_once(start, tmp_path):
    for arguments in ([], [], ["test"], [], ["test"]):
        start.main(arguments)
    assert start.ran == ["venv", ".", "copula_lab", "copula_lab", ".[test]", "pytest", "copula_lab", "pytest"]
    (tmp_path / "pyproject.toml").write_text("new requirements")
    start.main([])
    assert start.ran[-2:] == [".", "copula_lab"]


def test_a_failed_installation_is_tried_again(start):
    start.failing = "pip"
    with pytest.raises(SystemExit, match="installation failed"):
        start.main([])
    start.failing = None
    start.main([])
    assert start.ran == ["venv", ".", ".", "copula_lab"]


def test_an_old_python_is_told_what_is_needed(start):
    start.OLDEST_PYTHON = (3, 99)
    with pytest.raises(SystemExit, match="needs Python 3.99 or later"):
        start.main([])
    assert start.ran == []
