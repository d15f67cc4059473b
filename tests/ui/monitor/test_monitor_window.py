import pytest

from breathclick.engine.commands import Place, Show
from breathclick.monitor.commands import Practice, Skill
from breathclick.monitor.settings import MonitorSettings
from breathclick.monitor.sittings.store import SittingStore
from breathclick.monitor.state import SittingStage
from breathclick.ui.monitor.scenery import Scenery
from tests.rigs.app import App, already_set_up, name_of
from tests.rigs.sittings import keep, simulated_sitting
from tests.rigs.wearer import FallibleSensor


@pytest.fixture
def sensor():
    return FallibleSensor()


@pytest.fixture
def app(dressed, sensor):
    already_set_up(monitor=MonitorSettings(sitting_minutes=2, paced_minutes=2))
    with App(source=sensor) as app:
        yield app.listening()


def look(app):
    app.shell.monitor_window.refresh()
    app.settle()
    return app.words()


def comes_to_say(app, *phrases):
    """Files are read and written in the background."""
    return app.wait_until(lambda: all(phrase in look(app) for phrase in phrases))


def show(app, page=None):
    app.send(Show(Place.MONITOR))
    for tab in app.shell.monitor_window.tabs.values():  # the main window has a tab of one of these names too
        if tab.text() == page:
            tab.click()
    return look(app)


def sitting(app):
    return app.state.monitor.sitting


def picture(app):
    look(app)
    game = app.shell.monitor_window.sitting.game
    return game.grab().toImage().copy(0, game.height() // 2, game.width(), game.height() // 2)


def test_the_rate_is_shown_and_gives_way_to_the_reason(app, sensor):
    assert f"{app.state.monitor.reading.rate:.1f}\nbreaths a minute" in show(app)
    sensor.fault = "flat"
    app.breathe(6)
    assert "The signal is flat" in look(app)
    assert "\N{EN DASH}\nbreaths a minute" in look(app)


def test_every_control_has_a_name(app):
    for page in ("Your breath", "Sit", "Paced breathing", "Past sittings"):
        show(app, page)
        assert all(map(name_of, app.controls()))
    assert "No sittings yet" in look(app)


def test_a_sitting_with_a_note_and_a_rating_ends_in_its_summary_and_a_report(app, tmp_path):
    show(app, "Sit")
    app.click("Rate yourself before and after")
    app.enter("Note", "<b>calm</b>")
    app.click("Begin the sitting")
    assert "Before the sitting" in look(app)
    app.click("4, Mostly")
    app.click("Skip")
    app.breathe(80)
    look(app)
    app.click("End the sitting")
    assert "After the sitting" in look(app)
    app.click("Skip")
    assert comes_to_say(app, "<b>calm</b>", "Your breathing stayed near", "4 → ?", "16 more")
    (record,) = SittingStore.of("default").read().records.values()
    assert record.about.before == {Skill.CONCENTRATION: 4}
    app.click("Save report…")
    app.choose_file(tmp_path / "page.html")
    assert comes_to_say(app, "Saved as")
    assert "&lt;b&gt;calm" in (tmp_path / "page.html").read_text(encoding="utf-8")
    app.click("Delete")
    assert SittingStore.of("default").paths()
    app.click("Delete for good?")
    assert comes_to_say(app, "No sittings yet")
    assert SittingStore.of("default").paths() == []


def test_a_game_begun_by_breath_runs_to_its_result_and_puts_itself_away(app):
    app.send(app.state.settings.monitor.paced())
    app.send(Show(Place.MONITOR, by_breath=True))
    window = app.shell.monitor_window
    assert name_of(window.sitting.game).startswith("Slow breathing calms the body")
    app.breathe_until(lambda: sitting(app).stage is SittingStage.RUNNING)
    before = picture(app)
    app.breathe(6)
    assert picture(app) != before
    assert name_of(window.sitting.game) == "Breathe out"
    app.breathe_until(lambda: not sitting(app), 120, 1)
    assert comes_to_say(app, "Distance", "Accuracy")
    app.breathe(61)
    look(app)
    assert not window.isVisible()


def test_in_the_still_version_the_scenery_does_not_move(app):
    show(app, "Paced breathing")
    app.click("Still picture")
    app.click("Show the tutorial first")
    app.click("Set sail")
    app.breathe(6)
    before = picture(app)
    app.breathe(6)
    assert picture(app) == before
    assert sitting(app).voyage.distance_m > 0


def test_the_scenery_differs_from_one_game_to_the_next():
    assert len({Scenery(seed, dark=False).light for seed in range(12)}) > 2


def test_the_marker_is_learnt_from_the_window_and_then_gives_a_live_depth(app):
    show(app, "Sit")
    app.click("Learn the marker")
    assert comes_to_say(app, "record one listening to speech")
    keep(SittingStore.of("default"), simulated_sitting(14, 300, practice=Practice.LISTENING))
    keep(SittingStore.of("default"), simulated_sitting(8, 300, day=1))
    app.click("Learn the marker")
    assert comes_to_say(app, "so it is on")
    app.breathe(15)
    assert "like your listening" in show(app, "Your breath")
