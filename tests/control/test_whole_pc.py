"""From simulated band samples to another program's text field, on a private X server."""

from benchmarks.overlay_user import Goal, OverlayUser
from benchmarks.whole_pc import SimulatedPc, calibrated
from breathclick.control.effects import Output, SetAlarm
from breathclick.control.settings import ControlSettings
from breathclick.control.state import Screen
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.outputs.desktops.choice import open_desktop
from breathclick.outputs.performer import Performer
from tests.rigs.xserver import XServer, wait_for


class Wired(SimulatedPc):
    def __init__(self):
        self.performer, self.outputs = Performer(open_desktop(), hold_s=0, quiet=True), []
        super().__init__(calibrated(SensorKind.BAND, 0), 0, 0, ControlSettings(), Screen(0, 0, 1280, 800))

    def advance(self, seconds):
        effects = super().advance(seconds)
        for output in (effect for effect in effects if isinstance(effect, Output)):
            self.performer.perform(output)
            self.outputs.append(output)
        return effects


def test_breath_alone_clicks_into_a_field_types_pauses_calls_for_help_cancels_and_resumes(tmp_path, monkeypatch):
    with XServer(tmp_path) as server:
        monkeypatch.setenv("DISPLAY", server.display)
        monkeypatch.setenv("XDG_SESSION_TYPE", "x11")
        field = server.xterm("60x10+600+300")
        field_title = server.focused_title()
        other = server.xev()
        user = OverlayUser(pc := Wired())

        user.gesture(Gesture.SINGLE, lambda view: view.menu)
        user.click(Goal(750, 380))
        wait_for(lambda: server.focused_title() == field_title, "the click to move the focus")
        user.type("i can do this alone.")
        user.end_line()
        assert [line.strip() for line in field.wait_for_lines()] == ["I can do this alone."]

        user.gesture(Gesture.TRIPLE, lambda view: view.mode == "paused")
        user.gesture(Gesture.SOS, lambda view: view.help)
        user.gesture(Gesture.TRIPLE, lambda view: not view.help)
        user.wait(25)
        assert pc.view.mode == "paused"
        user.gesture(Gesture.TRIPLE, lambda view: view.mode == "listening")
        assert SetAlarm(True) not in pc.outputs
        assert (other.presses(), server.held(), pc.performer.poll()) == ([], set(), [])
        pc.performer.close()
