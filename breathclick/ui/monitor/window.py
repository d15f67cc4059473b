"""The monitor's one window. Whatever breath opens in it also goes on and ends without a hand."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QStackedWidget

from breathclick.engine.state import EngineState
from breathclick.ui.link import EngineLink
from breathclick.ui.monitor.begin_pages import PacedPage, SitPage
from breathclick.ui.monitor.live_page import LivePage
from breathclick.ui.monitor.past_page import PastPage
from breathclick.ui.monitor.sitting_screen import SittingScreen
from breathclick.ui.pages.page import Page
from breathclick.ui.widgets.basic import Divider, Window, boxed, button, column, row
from breathclick.ui.widgets.theme import theme

REFRESH_MS, GAME_REFRESH_MS = 66, 33
SCREENFULS, SCREENFUL_S = 3, 20


class MonitorWindow(Window):
    def __init__(self, link: EngineLink, about_help: str = "SOS still calls for help.") -> None:
        super().__init__("Monitor", 64, 44)
        self._link = link
        self.live, self.sit, self.paced, self.past = LivePage(link), SitPage(link), PacedPage(link), PastPage(link)
        titles = {self.live: "Your breath", self.sit: "Sit", self.paced: "Paced breathing", self.past: "Past sittings"}
        self.tabs = {page: button(title, partial(self.turn_to, page), "tab") for page, title in titles.items()}
        self._pages, side = QStackedWidget(), QFrame()
        for page, tab in self.tabs.items():
            tab.setCheckable(True)
            self._pages.addWidget(page)
        side.setObjectName("bar")
        side.setLayout(column(*self.tabs.values(), None, gap=0.25, margin=0.8))
        side.setFixedWidth(theme().px(13))
        self._browser = boxed(row(side, Divider(upright=True), self._pages, gap=0))
        self.sitting, self._screens = SittingScreen(link, about_help), QStackedWidget()
        self._screens.addWidget(self._browser)
        self._screens.addWidget(self.sitting)
        self.setLayout(column(self._screens))
        self._by_breath = False
        self._ended_at: float | None = None
        self._finished_before: Path | None = None
        self._awaits_report = False
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self.turn_to(self.live)

    def show_by_breath(self) -> None:
        """It takes no focus, and after a sitting it gets out of the way again."""
        self._by_breath = self._by_breath or not self.isVisible()
        self.turn_to(self.live)
        self.present(focus=False)

    def turn_to(self, page: Page) -> None:
        self._page, self._ended_at = page, None
        self._pages.setCurrentWidget(page)
        for other, tab in self.tabs.items():
            tab.setChecked(other is page)

    def refresh(self) -> None:
        state = self._link.state
        if state.monitor and state.monitor.sitting:
            self._finished_before, self._ended_at = state.monitor.finished, None
            self.sitting.show_sitting(state, state.monitor, state.monitor.sitting)
            self._screens.setCurrentWidget(self.sitting)
        else:
            if self._screens.currentWidget() is self.sitting:
                self._after_sitting(state)
            self._show_report_once_saved(state)
            self._page.show_state(state)
        moving = self.sitting.game.isVisible() and not state.settings.monitor.still_picture
        if (interval := GAME_REFRESH_MS if moving else REFRESH_MS) != self._timer.interval():
            self._timer.setInterval(interval)
        if self._ended_at is not None:
            self._leaf_through(state.now - self._ended_at)

    def _leaf_through(self, shown_s: float) -> None:
        """Somebody with no hands can neither scroll to the trend nor close the window. Clicking a tab stops this."""
        if shown_s < SCREENFULS * SCREENFUL_S:
            self.past.show_screenful(int(shown_s // SCREENFUL_S))
        else:
            self.hide()

    def _after_sitting(self, state: EngineState) -> None:
        self._screens.setCurrentWidget(self._browser)
        self._awaits_report = True
        if self._by_breath:
            self._ended_at = state.now

    def _show_report_once_saved(self, state: EngineState) -> None:
        if self._awaits_report and state.monitor and state.monitor.finished != self._finished_before:
            self._awaits_report, ended_at = False, self._ended_at
            self.turn_to(self.past)
            self._ended_at = ended_at

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start(REFRESH_MS)
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()
        self._by_breath, self._ended_at = False, None
