from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QColor, QFont, QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from breathclick.engine.state import Status
from breathclick.ui.drawings.status_shapes import status_picture
from breathclick.ui.main_window import TITLES
from breathclick.ui.widgets.basic import button
from breathclick.ui.widgets.theme import Tone, make_theme, system_theme, theme
from tests.rigs.app import name_of


def check_screen(app, window):
    controls = [control for control in app.controls() if control.window() is window and control.isEnabled()]
    names = [name_of(control) for control in controls]
    assert all(names)
    assert len(set(names)) == len(names)
    assert min(min(control.width(), control.height()) for control in controls) >= 44
    assert {label.textFormat() for label in window.findChildren(QLabel)} == {Qt.TextFormat.PlainText}

    window.activateWindow()
    app.wait_until(window.isActiveWindow)
    reached = set()
    for _ in controls:
        QTest.keyClick(window.focusWidget() or window, Qt.Key.Key_Tab)
        reached.add(window.focusWidget())
    arrows_reach = {control for control in controls if control.inherits("QRadioButton")}
    assert set(controls) - arrows_reach <= reached
    assert not arrows_reach or arrows_reach & reached


def test_every_control_of_the_main_window_is_named_large_and_reached_by_tab(app):
    app.listening().gesture("single")
    for title in TITLES.values():
        app.open(title)
        check_screen(app, app.shell.main_window)


def test_a_screen_reader_can_turn_the_page(app):
    app.open("Your breath")
    actions = QAccessible.queryAccessibleInterface(app.find("Settings")).actionInterface()
    actions.doAction(actions.actionNames()[0])
    app.wait_until(lambda: "Every change is saved at once." in app.words())


def test_the_first_start_can_be_finished_by_keyboard(new_app):
    new_app.find("Search again")
    new_app.press("Try without a sensor", Qt.Key.Key_Space)
    for name in ("Next", "Next", "Skip for now", "Skip for now", "Next", "Next", "Next", "Next", "Finish"):
        check_screen(new_app, new_app.shell.setup_window)
        new_app.press(name, Qt.Key.Key_Return)
    assert new_app.state.settings.setup_done


def test_it_follows_the_systems_font_size_and_dark_mode_as_they_change(dressed):
    font, palette, control = dressed.font(), dressed.palette(), button("Next", print)
    control.ensurePolished()
    small = control.sizeHint()
    try:
        dressed.setFont(QFont(font.family(), 24))
        dressed.setPalette(QPalette(QColor("#303030")))
        assert theme().dark
        assert control.sizeHint().height() > 1.5 * small.height()
        assert control.grab().toImage().pixelColor(8, control.height() // 2) == theme().surface
    finally:
        dressed.setFont(font)
        dressed.setPalette(palette)
    assert not theme().dark


def test_a_contrast_theme_keeps_the_users_own_colours(dressed):
    palette, contrast = dressed.palette(), QPalette(QColor("black"))
    contrast.setColor(QPalette.ColorRole.WindowText, QColor("yellow"))
    try:
        dressed.setPalette(contrast)
        assert (system_theme().surface, system_theme().muted) == (QColor("black"), QColor("yellow"))
    finally:
        dressed.setPalette(palette)


def contrast_ratio(one, other):
    def luminance(colour):
        parts = np.array(colour.getRgbF()[:3])
        return np.where(parts <= 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4) @ [0.2126, 0.7152, 0.0722]

    low, high = sorted(map(luminance, (one, other)))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("dark", [False, True])
def test_text_and_outlines_have_enough_contrast(dark):
    t = make_theme(dark=dark, em=15)
    for paper in (t.background, t.surface, *(t.wash(t.colour(tone)) for tone in Tone)):
        for ink in (t.text, t.muted, *map(t.colour, Tone)):
            assert contrast_ratio(ink, paper) >= 4.5
    assert contrast_ratio(t.on_accent, t.accent) >= 4.5
    assert contrast_ratio(t.outline, t.surface) >= 3


def test_the_statuses_differ_in_outline_and_not_only_in_colour():
    outlines = [np.asarray(status_picture(status, 24))[..., 3] > 127 for status in Status]
    for one, other in combinations(outlines, 2):
        assert (one != other).sum() > 24
