"""The general settings, and the check of everything that could stand in the way."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from breathclick.core.folders import user_folder
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.form import Form
from breathclick.ui.pages.page import listed
from breathclick.ui.panels.start_at_login import StartAtLogin
from breathclick.ui.widgets.basic import Banner, button, clear, column, label, scroll_to
from breathclick.ui.widgets.controls import described
from breathclick.ui.widgets.theme import Tone
from breathclick.userdata.settings import Corner

CORNERS = [(corner, corner.replace("_", " ").capitalize()) for corner in Corner]


class SettingsPage(Form):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._check, self._findings = button("Check now", self._start_check), column(gap=0.4)
        general = listed(
            StartAtLogin(),
            self.switch("control.keep_awake", "Keep the screen from locking", "Breath cannot unlock it."),
            self.switch("show_indicator", "Show the indicator", "Notices and held keys are shown even without it."),
            self.choice("indicator_corner", "Indicator's corner", "", CORNERS),
            self.switch("control.sounds", "Sounds", "For gestures and the menu. The alarm always sounds."),
            self.seconds("control.hold_s", "Hold each key for", "Lengthen it if a game misses presses.", 0.01),
        )
        trouble = listed(
            described("Check everything", "Display, permissions, sound, Bluetooth, profile and mapping.", self._check),
            described("Your files", "Profiles, mappings, menus and the log.", button("Open the folder", _open_folder)),
        )
        self.lay_out(
            "Settings",
            "Every change is saved at once.",
            general,
            label("When something does not work", "heading"),
            trouble,
            self._findings,
        )

    def _start_check(self) -> None:
        self._check.setEnabled(False)
        self._show([("Checking. This takes a few seconds.", Tone.INFO)])
        self.link.work(_check, self._checked, lambda why: self._checked([(why, Tone.BAD)]))

    def _checked(self, findings: list[tuple[str, Tone]]) -> None:
        self._check.setEnabled(True)
        self._show(findings)

    def _show(self, findings: list[tuple[str, Tone]]) -> None:
        clear(self._findings)
        banners = [Banner(*finding) for finding in findings]
        for banner in banners:
            self._findings.addWidget(banner)
        scroll_to(banners[0])


def _check() -> list[tuple[str, Tone]]:
    from breathclick.doctor import check_everything  # it loads every driver

    troubles_first = sorted(check_everything(), key=lambda finding: finding.ok)
    return [(f"{one.topic}: {one.text}", Tone.GOOD if one.ok else Tone.WARN) for one in troubles_first]


def _open_folder() -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(user_folder()))
