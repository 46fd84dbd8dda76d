"""Lecture material from the stored chapters: a handout, slides, and notebooks without solutions."""

import copy
import os
import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from urllib.parse import unquote

import nbformat
from nbconvert import HTMLExporter, SlidesExporter
from nbformat import NotebookNode

from .._progress import Progress
from .copying import MANIFEST
from .files import CourseError, chapters, data_files, is_checkout, require_folder, write_whole
from .saving import keep_still_pictures

_TEMPLATES = Path(__file__).parent / "templates"
#: For each kind of HTML: its exporter, its page of contents and the ending of a chapter's page.
_PAGES = {
    "handout": (HTMLExporter, "index.html", ".html"),
    "slides": (SlidesExporter, "slides.html", ".slides.html"),
}


def export(source: Path, folder: Path, kinds: Collection[str], *, force: bool = False) -> list[Path]:
    """Write the "handout", "slides" or "student" form of the chapters in `source`; return the files.

    Every file is made, and every name checked, before the first is written.
    """
    require_folder(folder)
    notebooks = {path.stem: _read(path) for path in chapters(source)}
    if "student" in kinds and _holds_a_course(folder, source):
        raise CourseError(f"{folder} holds notebooks that someone works in; export to another folder")
    makers: dict[str, Callable[[], bytes]] = {}
    for kind in dict.fromkeys(kinds):
        if kind == "student":
            makers |= {f"{stem}.ipynb": partial(_student, notebooks[stem]) for stem in notebooks}
        else:
            site = _Site(kind, notebooks)
            makers[site.contents_name] = site.contents
            makers |= {stem + site.ending: partial(site.page, stem) for stem in notebooks}
    for path in data_files(source):
        name = path.relative_to(source).as_posix()
        # Each kind brings the same data, which must not stop two kinds from sharing a folder.
        if not ((folder / name).is_file() and (folder / name).read_bytes() == path.read_bytes()):
            makers[name] = path.read_bytes
    _check_targets([folder / name for name in makers], force)
    contents = {}
    with Progress("Exporting") as progress:
        for name, make in makers.items():
            contents[folder / name] = make()
            progress.update(len(contents) / len(makers))
    for path, content in contents.items():
        write_whole(path, content)
    return list(contents)


def _read(path: Path) -> NotebookNode:
    try:
        notebook = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as problem:
        raise CourseError(f"{path} is not a notebook: {problem}") from None
    notebook.metadata.pop("widgets", None)
    keep_still_pictures({"type": "notebook", "content": notebook})
    return notebook


def _holds_a_course(folder: Path, source: Path) -> bool:
    real = folder.resolve()
    in_checkout = real.name == "notebooks" and is_checkout(real.parent)
    return real == source.resolve() or in_checkout or (folder / MANIFEST).exists()


def _check_targets(paths: list[Path], force: bool) -> None:
    for path in paths:
        require_folder(path.parent)
        if path.is_dir():
            raise CourseError(f"{path} is a folder, so nothing was written")
    taken = [path for path in paths if os.path.lexists(path)]
    if taken and not force:
        subject = f"{taken[0]} and {len(taken) - 1} more exist" if taken[1:] else f"{taken[0]} exists"
        raise CourseError(f"{subject} already, so nothing was written; add --force to overwrite")


def _student(notebook: NotebookNode) -> bytes:
    notebook = copy.deepcopy(notebook)
    notebook.cells = [cell for cell in notebook.cells if "solution" not in cell.metadata.get("tags", [])]
    return (nbformat.writes(notebook) + "\n").encode()


def _title(notebook: NotebookNode, fallback: str) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# +(.+)", prose, re.MULTILINE)
    return heading[1].strip() if heading else fallback


class _Site:
    """The pages of one kind, linked to each other and to their contents."""

    def __init__(self, kind: str, notebooks: dict[str, NotebookNode]) -> None:
        exporter, self.contents_name, self.ending = _PAGES[kind]
        self.kind, self.notebooks = kind, notebooks
        self.titles = {stem: _title(notebook, stem) for stem, notebook in notebooks.items()}
        self.exporter = exporter(
            template_file=f"{kind}.html.j2",
            extra_template_paths=[str(_TEMPLATES)],
            exclude_input_prompt=True,
            exclude_output_prompt=True,
            exclude_anchor_links=False,  # headings keep the ids that links point at
        )
        # A stored figure has no alternative text, and nbconvert would say so for every chapter.
        self.exporter.log.addFilter(lambda record: "Alternative text" not in str(record.msg))

    def contents(self) -> bytes:
        pages = {stem + self.ending: title for stem, title in self.titles.items()}
        template = self.exporter.environment.get_template("contents.html.j2")
        return template.render(kind=self.kind, pages=pages).encode()

    def page(self, stem: str) -> bytes:
        course = {"title": self.titles[stem], "contents": self.contents_name}
        try:
            page, _ = self.exporter.from_notebook_node(self.notebooks[stem], {"course": course})
        except ValueError as problem:
            raise CourseError(f"{stem}.ipynb cannot be made into {self.kind}: {problem}") from None
        return re.sub(r'href="(?:\./)?([^"/]+)\.ipynb(?=["#])', self._relink, page).encode()

    def _relink(self, link: re.Match[str]) -> str:
        return f'href="{link[1]}{self.ending}' if unquote(link[1]) in self.notebooks else link[0]
