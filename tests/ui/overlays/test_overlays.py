import json
import time
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect, QRectF, QSize
from PySide6.QtGui import QCursor, QFontMetricsF, QImage
from PySide6.QtWidgets import QApplication

from breathclick.control.mode import Mode
from breathclick.control.state import Screen
from breathclick.control.view import Option, Panel, PointerView, Turn, View
from breathclick.core.kinds import Gesture
from breathclick.engine.state import EngineState, HistoryEntry, Message, Status
from breathclick.ui.overlays.mark_places import clock_places
from breathclick.ui.overlays.options import draw_clocked, option_font
from breathclick.ui.overlays.scanner_card import ScannerCard, Sheet
from breathclick.ui.overlays.scanners import ScannerOverlays
from breathclick.ui.screens import all_screens
from breathclick.ui.widgets.painting import painting
from breathclick.ui.widgets.theme import theme
from tests.rigs.app import App, already_set_up
from tests.rigs.own_process import in_own_process


def indicator_says(app, **changes):
    app.shell.indicator.show_state(replace(app.state, **changes))
    return app.words()


def test_the_indicator_counts_each_breath_and_says_what_was_done(app):
    app.listening().demonstrate(Gesture.DOUBLE)
    app.breathe_until(lambda: app.state.breaths_counted == 2, step_s=0.1)
    assert "2 breaths counted" in [widget.accessibleName() for widget in app.shown()]
    app.breathe_until(lambda: app.state.history, step_s=0.1)
    assert "Double: Press Left" in indicator_says(app, history=(replace(app.state.history[0], wall_time=time.time()),))


def test_the_indicator_says_why_an_attempt_was_rejected_and_what_ails_the_sensor(app):
    rejected = HistoryEntry(1, Gesture.SINGLE, 0, 3, 4, time.time(), False, False, "The deep breath was too shallow.")
    assert "Single? Not accepted: The deep breath was too shallow." in indicator_says(app, history=(rejected,))
    assert "Paused, no sensor\nPlug it in." in indicator_says(
        app, status=Status.NO_SENSOR, control=View(modes=frozenset([Mode.PAUSED])), advice="Plug it in."
    )


def test_a_held_key_is_shown_even_with_the_indicator_switched_off(dressed, home):
    (home / "mappings").mkdir()
    (home / "mappings" / "drag.toml").write_text('[gestures]\nsingle = { hold = "left button" }\n')
    already_set_up(mapping="drag", show_indicator=False)
    with App() as app:
        indicator_says(app.listening(), notices=())
        assert not app.shell.indicator.isVisible()
        app.gesture("single")
        assert "Held down: Left button" in indicator_says(app, notices=())
        assert app.shell.indicator.isVisible()


def test_the_indicator_moves_off_the_pointer_a_menu_and_a_button(app):
    indicator, menu, window = app.shell.indicator, app.shell.tray.contextMenu(), app.shell.quit_question
    app.listening()
    home = indicator.geometry()

    def is_in_its_corner():
        indicator.show_state(app.state)
        assert indicator.isVisible()
        return indicator.geometry().intersects(home)

    QCursor.setPos(home.center())
    assert not is_in_its_corner()
    QCursor.setPos(indicator.screen().geometry().center())
    assert is_in_its_corner()
    menu.popup(home.center())
    assert not is_in_its_corner()
    menu.hide()
    window.move(home.bottomRight() - window.rect().bottomRight())
    window.show()
    assert not is_in_its_corner()


def test_a_notice_needs_no_dismissing(app):
    notice = Message(1, "The battery is low.", urgent=True, wall_time=time.time())
    assert notice.text in indicator_says(app, notices=(notice,))
    assert notice.text not in indicator_says(app, notices=(replace(notice, wall_time=time.time() - 60),))


def test_the_option_whose_turn_it_is_lights_up_and_is_announced(dressed):
    options = [Option(label, Turn(index, 1, 2)) for index, label in enumerate(("<b>Yes</b>", "No & never"))]
    card = ScannerCard()
    for now, lit in ((0.2, options[0]), (3.2, options[1])):
        card.show_sheet(Sheet(Panel("Menu", tuple((option,) for option in options)), ""), now, rest_until=0)
        card.resize(card.wanted_size(QSize(800, 600)))
        picture = card.grab().toImage()
        corners = {option: picture.pixelColor(cell.topLeft().toPoint() + QPoint(9, 9)) for option, cell in card.cells()}
        assert [option for option, colour in corners.items() if colour == theme().accent] == [lit]
        assert card.accessibleName() == lit.label


def test_on_a_small_screen_every_key_is_in_view_with_its_whole_label(dressed):
    already_set_up(mapping="desktop")
    with App() as app:
        app.listening().overlay_user().open("Keyboard")
        card = app.shell.scanning.card
        assert card.screen().geometry().contains(card.geometry())
        assert len(list(card.cells())) > 40
        for option, cell in card.cells():
            assert card.rect().contains(cell.toRect())
            assert cell.width() > QFontMetricsF(option_font(option)).horizontalAdvance(option.label) + theme().px(1.5)


@in_own_process
def test_the_pointer_is_drawn_on_the_right_monitor_at_negative_coordinates_and_another_scale(tmp_path, monkeypatch):
    left = {
        "name": "left",
        "x": -2560,
        "y": -400,
        "width": 2560,
        "height": 1440,
        "logicalDpi": 192,
        "logicalBaseDpi": 96,
    }
    main = {"name": "main", "x": 0, "y": 0, "width": 1920, "height": 1080, "logicalDpi": 96, "logicalBaseDpi": 96}
    (tmp_path / "screens.json").write_text(json.dumps({"screens": [main, left]}))
    monkeypatch.chdir(tmp_path)
    qt = QApplication(["breathclick", "-platform", "offscreen:configfile=screens.json"])
    screens = all_screens()
    assert set(screens) == {Screen(0, 0, 1920, 1080, 1), Screen(-2560, -400, 2560, 1440, 2)}

    scanning = ScannerOverlays()
    scanning.show_state(EngineState(control=View(pointer=PointerView(screens, None, None, None, None, None, ""))))
    assert [number.screen() for number in scanning.pointer.numbers if number.isVisible()] == qt.screens()

    for index, screen in enumerate(screens):
        scanning.show_state(EngineState(control=View(pointer=PointerView(screens, index, None, 0.75, 0.25, None, ""))))
        qt.processEvents()
        upright, level, corner = scanning.pointer.upright, scanning.pointer.level, QPoint(screen.x, screen.y)
        assert {upright.screen(), level.screen(), scanning.card.screen()} == {qt.screens()[index]}
        crossing = (QPoint(upright.geometry().center().x(), level.geometry().center().y()) - corner) * screen.scale
        assert crossing.toTuple() == pytest.approx((0.75 * screen.width, 0.25 * screen.height), abs=2)
        assert not scanning.card.geometry().intersects(upright.geometry())

    unplugged = (Screen(1920, 0, 800, 600),)
    scanning.show_state(EngineState(control=View(pointer=PointerView(unplugged, 0, None, 0.5, 0.5, None, ""))))
    assert not scanning.pointer.upright.isVisible()


def test_a_clock_looks_different_all_through_its_wait(dressed):
    turn, faces = Turn(12.0, 0.0, 13.0), set()
    for now in range(12):
        picture = QImage(120, 50, QImage.Format.Format_RGB32)
        picture.fill(0)
        with painting(picture) as painter:
            draw_clocked(painter, QRectF(picture.rect()), Option("a", turn), now)
        faces.add(bytes(picture.constBits()))
    assert len(faces) == 12


def test_a_mark_takes_a_blank_place_or_none():
    ink, button, link = np.zeros((100, 300), bool), QRect(10, 10, 100, 30), QRect(200, 50, 40, 14)
    ink[15:35, 12:70] = ink[20:95, 150:] = True
    beside_label, in_text = clock_places([button, link], [button, link], ink, 18)
    assert (button.contains(beside_label), beside_label.left() >= 68, in_text) == (True, True, None)
