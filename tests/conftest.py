"""Small notebooks and real JupyterLab servers, for the tests of the command and of the browser."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import nbformat
import pytest


@pytest.fixture(scope="session")
def write_notebook():
    """``write_notebook(path, *cells)``, where a cell is a notebook cell or a string of code."""

    def write(path, *cells):
        cells = [nbformat.v4.new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        kernel = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
        return path

    return write


@dataclass
class Server:
    """A running JupyterLab: its folder, what it wrote about itself, and where its output goes."""

    folder: Path
    info: dict
    log: Path

    def url(self, path=""):
        return f"{self.info['url']}{path}?token={self.info['token']}"

    def get(self, path="", *, token=True):
        opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        return opener.open(self.url(path) if token else self.info["url"] + path, timeout=60)


@pytest.fixture(scope="session")
def launch(tmp_path_factory):
    """``with launch(folder) as server`` runs the real launcher, apart from the user's Jupyter settings.

    `settings` are JupyterLab's user settings by plugin, and `command` replaces the launcher.
    """

    @contextmanager
    def run(*arguments, command=(sys.executable, "-m", "copula_lab"), cwd=None, env=(), settings=()):
        home = tmp_path_factory.mktemp("jupyter")
        offline = {"apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False}}
        for plugin, values in (offline | dict(settings)).items():
            path = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(values))
        places = {
            "JUPYTER_CONFIG_DIR": "config",
            "JUPYTER_DATA_DIR": "data",
            "JUPYTER_RUNTIME_DIR": "runtime",
            "JUPYTERLAB_SETTINGS_DIR": "settings",
            "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
            "IPYTHONDIR": "ipython",
        }
        variables = os.environ | {name: str(home / place) for name, place in places.items()} | dict(env)
        options = ["--no-browser", "--port", str(_free_port()), "--LabApp.extension_manager=readonly"]
        with open(home / "log", "w") as log:
            process = subprocess.Popen(
                [*map(str, command), *map(str, arguments), *options],
                cwd=cwd or home,
                env=variables,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            yield _wait_for_server(process, home)
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()

    return run


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _wait_for_server(process, home):
    deadline = time.monotonic() + 180
    while process.poll() is None and time.monotonic() < deadline:
        try:
            (record,) = (home / "runtime").glob("jpserver-*.json")
            info = json.loads(record.read_text())
            server = Server(Path(info["root_dir"]), info, home / "log")
            server.get("api").close()
            return server
        except (OSError, ValueError):
            time.sleep(0.1)
    pytest.fail(f"JupyterLab did not start:\n{(home / 'log').read_text()}")
