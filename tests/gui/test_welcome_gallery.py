"""The gallery of the welcome page."""

import pytest
from hands import press, type_text
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from zero_gui import theme
from zero_gui.theme.icons import asset
from zero_gui.welcome.cards import picture_of
from zero_gui.welcome.catalogue import TOPICS, listings


def test_every_template_and_example_has_a_topic_and_a_picture():
    keys = sorted(listing.key for listing in listings())
    assert sorted(key for games in TOPICS.values() for key in games) == keys, "see TOPICS in welcome/catalogue.py"
    assert sorted(path.stem for path in asset("gallery").iterdir()) == keys, "run scripts/gallery.py KEY"


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_every_picture_shows_a_player_in_the_colours_of_the_theme(mode):
    theme.apply(mode)
    players = {theme.player_colour(index).rgb() for index in range(8)}
    for listing in listings():
        image = QImage(240, 92, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.black)
        with QPainter(image) as painter:
            picture_of(listing.key).render(painter)
        assert players & set(image.constBits().cast("I")), listing.key


def test_typing_searches_and_enter_opens(window):
    gallery = window.welcome.gallery
    type_text("BAKERY towns")
    assert [card.listing.title for card in gallery.wall.cards if card.isVisible()] == ["Room for one bakery"]
    gallery.topic.setCurrentText("Energy and climate")
    assert gallery.wall.nothing.isVisible()
    gallery.topic.setCurrentIndex(0)
    press("Return", "Return")
    assert window.document.game.name == "Room for one bakery"


@pytest.mark.parametrize("width", [960, 1600])
def test_each_card_has_room_for_its_whole_description(window, width):
    window.resize(width, 600)
    QApplication.processEvents()
    wall = window.welcome.gallery.wall
    for card in wall.cards:
        assert card.height() >= card.heightForWidth(card.width())
        assert wall.rect().contains(card.geometry())
        assert not any(card.geometry().intersects(other.geometry()) for other in wall.cards if other is not card)
