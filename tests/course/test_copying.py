"""Copying and upgrading the course never costs a learner an edit."""

import json
import os

import pytest

from copula_lab.course.copying import MANIFEST, copy_course
from copula_lab.course.files import CourseError

FIRST, SECOND, DATA = NAMES = ["00_start_here.ipynb", "01_next.ipynb", "data/losses.csv"]
needs_links = pytest.mark.skipif(os.name == "nt", reason="making a link needs special rights on Windows")


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "my work" / "course"


@pytest.fixture
def deliver(tmp_path, folder):
    """Copy a release in which every file holds the release's name."""

    def copy(release):
        (tmp_path / "source" / "data").mkdir(parents=True, exist_ok=True)
        for name in [*NAMES, "Untitled.ipynb", "01_next-Copy1.ipynb", "data/.hidden"]:
            (tmp_path / "source" / name).write_text(release)
        return copy_course(tmp_path / "source", folder)

    return copy


def contents(folder):
    return [(folder / name).read_text() for name in NAMES]


def test_the_first_run_copies_chapters_and_data_only(deliver, folder):
    assert deliver("old").added == NAMES
    assert {path.relative_to(folder).as_posix() for path in folder.rglob("*")} == {*NAMES, "data", MANIFEST}


def test_a_second_run_writes_nothing(deliver, folder):
    deliver("old")
    for path in folder.rglob("*"):
        os.utime(path, (0, 0))
    assert "up to date" in str(deliver("old"))
    assert {path.stat().st_mtime for path in folder.rglob("*")} == {0}


def test_an_upgrade_replaces_untouched_files_and_keeps_edits(deliver, folder):
    deliver("old")
    (folder / SECOND).write_text("mine")
    (folder / "notes.txt").write_text("my notes")
    assert deliver("old").outdated == []
    for _ in range(2):
        assert f"newer version of {SECOND}" in str(deliver("new"))
        assert contents(folder) == ["new", "mine", "new"]
    assert (folder / "notes.txt").read_text() == "my notes"


def test_an_edit_that_was_undone_is_upgraded_again(deliver, folder):
    deliver("old")
    (folder / FIRST).write_text("mine")
    deliver("new")
    (folder / FIRST).write_text("old")
    assert deliver("new").upgraded == [FIRST]


def test_a_deleted_file_comes_back_and_an_emptied_one_does_not(deliver, folder):
    deliver("old")
    (folder / FIRST).unlink()
    (folder / SECOND).write_text("")
    deliver("new")
    assert contents(folder) == ["new", "", "new"]


def test_a_file_that_was_there_first_is_kept(deliver, folder):
    folder.mkdir(parents=True)
    (folder / FIRST).write_text("mine")
    deliver("old")
    deliver("new")
    assert contents(folder) == ["mine", "new", "new"]


@pytest.mark.parametrize(
    "damage", [b"", b"{", b"\xff\xfe\x00", b"[]", b"null", b'{"format": 1}', b'{"format": 1, "sha256": 3}']
)
def test_a_damaged_manifest_overwrites_nothing_and_mends_itself(deliver, folder, damage):
    deliver("old")
    (folder / FIRST).write_text("mine")
    (folder / MANIFEST).write_bytes(damage)
    deliver("old")
    assert contents(folder) == ["mine", "old", "old"]
    deliver("new")
    assert contents(folder) == ["mine", "new", "new"]


def test_a_manifest_of_a_later_format_is_neither_trusted_nor_rewritten(deliver, folder):
    deliver("old")
    later = json.dumps(json.loads((folder / MANIFEST).read_text()) | {"format": 2})
    (folder / MANIFEST).write_text(later)
    deliver("new")
    assert contents(folder) == ["old"] * 3
    assert (folder / MANIFEST).read_text() == later


@needs_links
def test_links_are_neither_replaced_nor_written_through(deliver, folder, tmp_path):
    deliver("old")
    for name in (FIRST, SECOND, "data"):
        (folder / name).rename(tmp_path / name)
        (folder / name).symlink_to(tmp_path / name)
    (tmp_path / SECOND).unlink()
    assert deliver("new").kept == NAMES
    assert (folder / FIRST).is_symlink() and not (tmp_path / SECOND).exists()
    assert (tmp_path / FIRST).read_text() == (tmp_path / DATA).read_text() == "old"


@needs_links
def test_the_folder_itself_may_be_a_link(deliver, folder, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    folder.parent.mkdir()
    folder.symlink_to(tmp_path / "elsewhere")
    deliver("old")
    assert contents(tmp_path / "elsewhere") == ["old"] * 3


def test_a_folder_in_a_files_place_and_the_reverse_are_kept(deliver, folder):
    (folder / FIRST).mkdir(parents=True)
    (folder / "data").write_text("mine")
    assert deliver("old").kept == [FIRST, DATA]


def test_a_file_is_refused_as_the_folder_or_its_parent(deliver, folder):
    folder.parent.write_text("mine")
    with pytest.raises(CourseError, match="my work is not a folder"):
        deliver("old")
    assert folder.parent.read_text() == "mine"
