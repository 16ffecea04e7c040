"""The manual in the window."""

import re
import tomllib
from pathlib import Path

from hands import example
from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QTextDocument

from zero_gui.help import manual

ROOT = Path(__file__).parents[3]


def test_f1_opens_the_page_about_the_screen(window, qtbot):
    def page_for_f1():
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        window.commands.help.trigger()
        assert window.manual.isVisible()
        return window.manual.reader.page_name

    assert window.commands.help.shortcut().toString() == "F1"
    assert page_for_f1() == "tutorial.md"
    window.files.start(example("knapsack_two_items"))
    for tab, name in enumerate(("editors.md", "results.md", "studies.md")):
        window.show_tab(tab)
        assert page_for_f1() == name
    window.close()
    assert window.manual.isHidden()


def test_every_link_leads_to_a_heading_and_every_picture_is_there():
    known = set(manual.pages()) | {section.address for page in manual.pages().values() for section in page.sections}
    broken = []
    for page in manual.pages().values():
        for link in re.findall(r'<a href="(?!https?:)([^"]*)"', page.html):
            if (page.name + link if link.startswith("#") else link) not in known:
                broken.append((page.name, link))
        for picture in re.findall(r'<img src="([^"]*)"', page.html):
            if not picture.startswith("images/") or not (manual.folder() / picture).is_file():
                broken.append((page.name, picture))
    assert broken == []


def test_links_pictures_and_the_way_back(window, monkeypatch):
    window.manual.open("tutorial.md")
    reader = window.manual.reader
    picture = reader.document().resource(QTextDocument.ResourceType.ImageResource, QUrl("images/welcome.png"))
    assert 300 < picture.width() <= reader.viewport().width()
    reader.anchorClicked.emit(QUrl("window.md#files"))
    assert reader.page_name == "window.md"
    assert reader.verticalScrollBar().value() > 0
    assert window.manual.contents.currentItem().text() == "The window"
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    reader.anchorClicked.emit(QUrl("https://example.org/paper"))
    assert opened == [QUrl("https://example.org/paper")]
    window.manual.back.trigger()
    assert reader.page_name == "tutorial.md"


def test_search(window, qtbot):
    window.manual.open("tutorial.md")
    qtbot.waitUntil(window.manual.isActiveWindow)
    window.manual.query.setText("ZERO_STATE_DIR recovery")
    window.manual.query.returnPressed.emit()
    assert window.manual.reader.page_name == "window.md"
    assert window.manual.reader.textCursor().selectedText() == "ZERO_STATE_DIR"


def test_the_wheel_takes_the_manual_to_where_it_is_looked_for():
    build = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"]
    assert build["targets"]["wheel"]["force-include"]["docs"] == "zero_gui/docs"
