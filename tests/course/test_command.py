"""The ``copula-lab`` command: its arguments, its choice of folder, and the server that it starts."""

import json
import os
import sys
import urllib.error
import urllib.request
from importlib.metadata import version
from pathlib import Path

import pytest

from copula_lab import proofs
from copula_lab.cli import main
from copula_lab.course import launcher
from copula_lab.course.files import FIRST_CHAPTER, originals
from copula_lab.course.saving import WIDGET_VIEW, keep_still_pictures


@pytest.fixture
def served(monkeypatch, tmp_path):
    """Run in an empty folder, and record what JupyterLab would have been started with."""
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(launcher, "serve", lambda folder, options: calls.append((folder, options)))
    return calls


def test_help_and_version_start_nothing(served, capsys, tmp_path):
    assert main(["--help"]) == main(["somewhere", "-h"]) == main(["--version"]) == 0
    printed = capsys.readouterr().out
    assert all(word in printed for word in ("init", "export", "verify", version("copula-lab")))
    assert served == list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("words", "name", "options"),
    [
        (["my course"], "my course", []),
        (["a", "--port", "9000", "--no-browser"], "a", ["--port", "9000", "--no-browser"]),
        (["--port", "9000", "a"], "a", ["--port", "9000"]),
        (["--no-browser", "a", "-y"], "a", ["--no-browser", "-y"]),
        (["--port=9000", "a"], "a", ["--port=9000"]),
        (["a", "--", "--debug"], "a", ["--debug"]),
        (["./-a"], "-a", []),
        (["--", "-a"], "-a", []),
        (["./export"], "export", []),
    ],
)
def test_the_folder_is_told_from_jupyters_options(served, words, name, options):
    assert main(words) == 0
    assert served == [(Path.cwd() / name, options)]
    assert Path(name, FIRST_CHAPTER).read_bytes() == (originals() / FIRST_CHAPTER).read_bytes()


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["my", "course"], "in quotes"),
        (["-a"], "write ./-a"),
        (["verfy"], "did you mean `copula-lab verify`"),
        (["help"], "did you mean `copula-lab --help`"),
        (["--notebook-dir=a"], "copula-lab DIR"),
        (["a file"], "is not a folder"),
        (["init", "a file/below"], "is not a folder"),
        (["verify", "99"], "chapter must be one of"),
    ],
)
def test_mistakes_get_advice_and_leave_nothing_behind(served, capsys, words, advice):
    Path("a file").write_text("mine")
    assert main(words) == 2
    assert advice in capsys.readouterr().err
    assert served == [] and os.listdir() == ["a file"]


def test_init_only_copies(served):
    assert main(["init", "here"]) == 0
    assert served == [] and Path("here", FIRST_CHAPTER).is_file()


@pytest.mark.parametrize("words", [[], ["."], ["notebooks"]])
def test_a_checkout_is_opened_as_it_is(served, words):
    Path("pyproject.toml").write_text('[project]\nname = "copula-lab"')
    Path("notebooks").mkdir()
    Path("notebooks", FIRST_CHAPTER).write_text("mine")
    assert main(words) == 0
    assert served == [(Path.cwd() / "notebooks", [])]
    assert [path.read_text() for path in Path("notebooks").iterdir()] == ["mine"]


@pytest.mark.parametrize(("user", "allowed"), [(0, True), (1000, False)])
def test_root_is_allowed_only_for_root(monkeypatch, user, allowed):
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    assert ("--allow-root" in launcher.jupyter_arguments(Path("a"), [])) == allowed


def test_verify_reports_each_statement_and_fails_on_a_surprise(capsys, monkeypatch):
    names = proofs.names(2)
    assert main(["verify", "2"]) == 0
    assert f"{len(names)} of {len(names)} statements" in capsys.readouterr().out

    # Every statement now gets the verdict of a conjecture that is false.
    refuted = proofs.prove(lambda let: let.unit("t") <= 0)
    monkeypatch.setattr(sys.modules[proofs.verify.__module__], "prove", lambda _: refuted)
    assert main(["verify", "2"]) == 1
    assert "FAILED" in capsys.readouterr().out


def widget_notebook(**metadata):
    outputs = [
        {
            "output_type": "display_data",
            "metadata": {},
            "data": {WIDGET_VIEW: {"model_id": "1"}, kind: "AA=="},
        }
        for kind in ("image/png", "text/html", "text/plain")
    ]
    cell = {"cell_type": "code", "source": "", "metadata": {}, "execution_count": 1, "outputs": outputs}
    content = {"nbformat": 4, "nbformat_minor": 4, "metadata": metadata, "cells": [cell]}
    return {"type": "notebook", "content": content}


def widgets_in(notebook):
    return [WIDGET_VIEW in output["data"] for output in notebook["cells"][0]["outputs"]]


def test_saving_leaves_stored_widget_state_and_other_files_alone():
    model = widget_notebook(widgets={})
    keep_still_pictures(model)
    keep_still_pictures({"type": "file", "content": "text"})
    assert widgets_in(model["content"]) == [True] * 3


def save(server, name, model):
    request = urllib.request.Request(
        server.url(f"api/contents/{name}"), json.dumps(model).encode(), method="PUT"
    )
    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60).close()
    return json.loads((server.folder / name).read_text(encoding="utf-8"))


def test_the_server_keeps_jupyters_defaults_and_the_users_own_hook(launch, tmp_path):
    hook = "lambda model, **_: model['content']['metadata'].update(mine=True)"
    (tmp_path / "jupyter_lab_config.py").write_text(f"c.ContentsManager.pre_save_hook = {hook}")
    with launch(tmp_path / "-my course", env={"JUPYTER_CONFIG_PATH": str(tmp_path)}) as server:
        assert server.folder == tmp_path / "-my course"
        assert server.info["hostname"] in ("localhost", "127.0.0.1")
        with pytest.raises(urllib.error.HTTPError, match="403"):
            server.get("api/contents", token=False)
        with server.get() as landing:
            assert f"/lab/tree/{FIRST_CHAPTER}" in landing.url
        saved = save(server, "run.ipynb", widget_notebook())
    assert widgets_in(saved) == [False, False, True]
    assert saved["metadata"]["mine"]


def test_binders_settings_give_plain_jupyterlab_the_same_behaviour(launch, tmp_path):
    settings = {"JUPYTER_CONFIG_PATH": str(Path(__file__).parents[2] / "binder")}
    plain = [sys.executable, "-m", "jupyterlab", "--allow-root"]
    with launch(command=plain, cwd=tmp_path, env=settings) as server:
        with server.get() as landing:
            assert f"/lab/tree/notebooks/{FIRST_CHAPTER}" in landing.url
        assert widgets_in(save(server, "run.ipynb", widget_notebook())) == [False, False, True]
