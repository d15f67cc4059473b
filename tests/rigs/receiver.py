"""A program that fills the screen with a text field, and writes down the input that reaches it.

Run as a script it is that program. `Receiver` starts it and reads what it wrote.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

TITLE = "receiver"
STALL_KEY, STALL_S = "F9", 2.0  # that key makes it stop reading for a while


class Receiver:
    MARK_KEY = "f8"  # a test sends it last, to know that all before it has arrived

    def __init__(self, log, env):
        self._log, self._skipped = log, 0
        log.write_text("")
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self.process = subprocess.Popen([sys.executable, __file__, str(log)], env=env, **quiet)

    def all_events(self):
        return [json.loads(line) for line in self._log.read_text().split("\n")[:-1]]

    def events(self, *kinds):
        return [event for event in self.all_events()[self._skipped :] if event["kind"] in kinds]

    def forget(self):
        self._skipped = len(self.all_events())

    @property
    def focused(self):
        return next((event["on"] for event in reversed(self.all_events()) if event["kind"] == "focus"), False)

    def text(self):
        text = ""
        for event in self.events("key", "commit"):
            text = text[:-1] if event["text"] == "\b" else text + event["text"].replace("\r", "\n")
        return text

    def keys(self):
        """Such as "Ctrl+C", without the presses of the modifiers themselves."""
        return [event["name"] for event in self.events("key") if event["name"]]

    def stop(self):
        self.process.kill()
        self.process.wait()


def main():
    from PySide6.QtCore import QEvent, Qt
    from PySide6.QtGui import QKeySequence
    from PySide6.QtWidgets import QApplication, QLabel

    log = Path(sys.argv[1]).open("a", buffering=1)  # noqa: SIM115
    modifiers = {Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_Meta, Qt.Key.Key_AltGr}
    buttons = {QEvent.Type.MouseButtonPress: "press", QEvent.Type.MouseButtonDblClick: "double"}

    def note(kind, **facts):
        log.write(json.dumps({"kind": kind, **facts}) + "\n")

    class Field(QLabel):
        def event(self, event):
            kind = event.type()
            if kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease) and event.key() == Qt.Key.Key_F8:
                note("mark" if kind == QEvent.Type.KeyRelease else "marking")
            elif kind == QEvent.Type.KeyPress:
                name = "" if event.key() in modifiers else QKeySequence(event.keyCombination()).toString()
                typed = event.text()
                note("key", name=name, text=typed)
                self.setText(self.text()[-300:] + typed)
                time.sleep(STALL_S * (name == STALL_KEY))
            elif kind == QEvent.Type.KeyRelease and not event.isAutoRepeat():
                note("up", name=QKeySequence(event.key()).toString())
            elif kind == QEvent.Type.InputMethod:
                note("commit", text=event.commitString())
            elif kind in buttons or kind == QEvent.Type.MouseButtonRelease:
                place = event.globalPosition() * self.devicePixelRatio()
                note(buttons.get(kind, "release"), button=event.button().name, x=round(place.x()), y=round(place.y()))
            elif kind == QEvent.Type.Wheel:
                note("wheel", right=-event.angleDelta().x() / 120, down=-event.angleDelta().y() / 120)
            else:
                if kind == QEvent.Type.ActivationChange:
                    note("focus", on=self.isActiveWindow())
                return super().event(event)
            return True

    app = QApplication([TITLE])
    field = Field(windowTitle=TITLE, wordWrap=True, margin=40, textFormat=Qt.TextFormat.PlainText)
    field.setAlignment(Qt.AlignmentFlag.AlignTop)
    field.setStyleSheet("background: #fdf6e3; color: black; font-size: 24px")
    field.setWindowFlag(Qt.WindowType.FramelessWindowHint)
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    field.setGeometry(app.primaryScreen().geometry())
    field.showMaximized()
    field.activateWindow()
    app.exec()


if __name__ == "__main__":
    main()
