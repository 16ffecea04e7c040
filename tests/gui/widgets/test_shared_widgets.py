from PySide6.QtCore import Qt

from zero_gui import theme
from zero_gui.widgets import Banner, PlainLabel, dialogs, make_action, tool_button, tooltip


def contrast(first, second):
    def light(colour):
        parts = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in colour.getRgbF()[:3]]
        return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2] + 0.05

    return max(light(first), light(second)) / min(light(first), light(second))


def test_text_is_legible_in_both_themes():
    for mode in ("light", "dark"):
        theme.apply(mode)
        shades = theme.colours()
        for ink in (shades.text, shades.muted, shades.accent, shades.good, shades.warning, shades.bad):
            assert min(contrast(ink, shades.base), contrast(ink, shades.window)) >= 4.5
        assert len({theme.player_colour(index).name() for index in range(24)}) == 24


def test_icons_follow_the_theme(qtbot):
    holder = PlainLabel()
    button = tool_button(make_action(holder, "Save", print, icon="save"))
    qtbot.addWidget(holder)
    qtbot.addWidget(button)
    before = button.icon().pixmap(16).toImage()
    with qtbot.waitSignal(theme.notifier().changed):
        theme.apply("dark")
    assert button.icon().pixmap(16).toImage() != before


def test_markup_stays_text(qtbot):
    label = PlainLabel("<b>x</b>")
    qtbot.addWidget(label)
    assert label.textFormat() == Qt.TextFormat.PlainText
    assert "&lt;b&gt;" in tooltip("<b>x</b>")
    assert dialogs.safe_file_name("../a/<b>") == "_a_b_"


def test_a_banner_button_acts_and_dismisses(qtbot):
    banner, calls = Banner(), []
    qtbot.addWidget(banner)
    banner.present("Changed", "warning", {"Reload": lambda: calls.append(1)})
    banner.buttons["Reload"].click()
    assert calls == [1]
    assert banner.isHidden()


def test_dialogs_return_what_was_chosen(user, tmp_path):
    user.picks(tmp_path / "chart", "SVG")
    assert dialogs.save_file(None, "Export", "a", ["PNG (*.png)", "SVG (*.svg)"]) == (tmp_path / "chart.svg", 1)
    user.picks(tmp_path)
    assert dialogs.open_folder(None, "Folder") == tmp_path
    user.cancels()
    assert dialogs.open_file(None, "Open", ["Any (*)"]) is None
    user.clicks("No")
    assert dialogs.ask(None, "Question", "Well?", ["Yes", "No", "Cancel"]) == "No"
