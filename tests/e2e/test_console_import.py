"""The console's import page says what was imported, and imports what it says."""

import os

import pytest
from harness import IMSI, imsi
from osmocom import OPC, card_of
from sim_files import many


@pytest.fixture
def importer(page):
    page.sign_in().go("import")
    page.sees("Drop a file")
    return page


def choose(page, path):
    page.driver.find_element("xpath", "//input[@type='file']").send_keys(str(path))


@pytest.mark.parametrize("first_is_imported", [True, False])
def test_a_transport_key_is_not_applied_to_the_next_file(importer, lab, first_is_imported):
    importer.drop("sims.csv", many(1, 100).decode())
    importer.find("//summary").click()
    importer.find("//input[@name='transport_key']").send_keys(OPC + "\t")
    importer.sees("transport key", "Import 1 subscriber")
    if first_is_imported:
        importer.press("Import 1 subscriber")
        importer.sees("Imported 1 subscriber")
    importer.drop("sims.csv", many(2, 200).decode())
    importer.press("Import 2 subscribers")
    importer.sees("Imported 2 subscribers")
    assert card_of(imsi(200)).accepts(lab.admin.vectors(imsi(200))[0])


def test_an_import_can_be_left_and_found_again(importer, lab):
    importer.drop("sims.csv", many(3).decode())
    importer.sees("Import 3 subscribers")
    with lab.frozen():
        importer.press("Import 3 subscribers")
        importer.sees("Importing it")
        assert not importer.find("//input[@name='update']").is_enabled()
        importer.press("API")
        importer.press("Import")
        importer.sees("Importing it")
    importer.sees("Imported 3 subscribers")


def test_the_subscribers_are_shown_without_an_old_search(importer):
    importer.go("subscribers")
    importer.find("//input").send_keys("nobody")
    importer.sees("Nobody matches")
    importer.drop("sims.csv", many(1).decode())
    importer.press("Import 1 subscriber")
    importer.press("See the subscribers")
    importer.sees(IMSI, imsi(1000))


def test_a_file_that_has_changed_must_be_chosen_again(importer, tmp_path):
    (file := tmp_path / "sims.csv").write_bytes(many(2)[:-9])
    choose(importer, file)
    importer.sees("Nothing was imported")
    file.write_bytes(many(2))
    os.utime(file, (0, 0))
    importer.find("//input[@name='update']").click()
    importer.sees("It has changed on the disk")
    choose(importer, file)
    importer.sees("Import 2 subscribers")


@pytest.mark.parametrize(
    "names, words", [(["a", "b"], "one file at a time"), ([""], "is a folder")]
)
def test_two_files_or_a_folder_are_refused(importer, tmp_path, names, words):
    for name in "ab":
        (tmp_path / name).write_bytes(many(1))
    data = {"items": [], "files": [str(tmp_path / name) for name in names], "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        event = {"type": step, "x": 600, "y": 200, "data": data}
        importer.driver.execute_cdp_cmd("Input.dispatchDragEvent", event)
    importer.sees(words)
