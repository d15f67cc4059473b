"""The main window. It offers all that the tray does, because not every desktop has a tray."""

from functools import partial

from PySide6.QtWidgets import QFrame

from breathclick.engine.commands import Order, Place, Show
from breathclick.engine.state import EngineState
from breathclick.ui import feedback
from breathclick.ui.drawings.status_icon import StatusMark
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.gestures import GesturesPage
from breathclick.ui.pages.help import HelpPage
from breathclick.ui.pages.history import HistoryPage
from breathclick.ui.pages.mapping import MappingPage
from breathclick.ui.pages.overview import OverviewPage
from breathclick.ui.pages.people import PeoplePage
from breathclick.ui.pages.phrases import PhrasesPage, ProgramsPage
from breathclick.ui.pages.practice import PracticePage
from breathclick.ui.pages.scanning import ScanningPage
from breathclick.ui.pages.sensor import SensorPage
from breathclick.ui.pages.settings import SettingsPage
from breathclick.ui.pages.stack import PageMaker, PageStack
from breathclick.ui.panels.notice_strip import NoticeStrip
from breathclick.ui.widgets.basic import Divider, Window, announce, button, column, label, row, scrolling
from breathclick.ui.widgets.theme import theme

TITLES: dict[PageMaker, str] = {
    OverviewPage: "Your breath",
    PracticePage: "Practise",
    HistoryPage: "History",
    GesturesPage: "Gestures",
    MappingPage: "Mapping",
    ScanningPage: "Menu and keyboard",
    PhrasesPage: "Phrases",
    ProgramsPage: "Programs",
    HelpPage: "Call for help",
    SensorPage: "Sensor",
    PeoplePage: "People",
    SettingsPage: "Settings",
}
PAGE_OF_PLACE: dict[Place, PageMaker] = {Place.PRACTICE: PracticePage, Place.SETTINGS: SettingsPage}


class MainWindow(Window):
    def __init__(self, link: EngineLink) -> None:
        super().__init__("", 68, 48)
        self._link, self._deck, self._notices = link, PageStack(link), NoticeStrip(link)
        self._mark, self._headline, self._advice = StatusMark(2.4), label(role="heading"), label(role="muted")
        self._pause = button("Pause", lambda: link.send(Order.RESUME if link.state.paused else Order.PAUSE))
        self._tabs = {page: button(title, partial(self.turn_to, page), "tab") for page, title in TITLES.items()}
        for tab in self._tabs.values():
            tab.setCheckable(True)
        monitor = button("Monitor", lambda: link.send(Show(Place.MONITOR)))
        leave = button("Quit", lambda: link.send(Order.ASK_TO_QUIT), "tab", name="Quit breathclick")
        top, side = QFrame(), QFrame()
        top.setObjectName("bar")
        words = column(self._headline, self._advice, gap=0)
        top.setLayout(row(self._mark, words, self._pause, monitor, margin=0.9))
        side.setObjectName("bar")
        side.setLayout(column(scrolling(column(*self._tabs.values(), None, leave, gap=0.2, margin=0.7))))
        self._side = side
        content = column(self._deck, self._notices, gap=0)
        self.setLayout(column(top, Divider(), row(side, Divider(upright=True), content, gap=0), gap=0))
        self.turn_to(OverviewPage)
        self.show_state(link.state)

    def go_to(self, place: Place) -> None:
        """Opening the window never returns to practice unasked, since that would hold the user's clicks back."""
        if place in PAGE_OF_PLACE or not self.isVisible():
            self.turn_to(PAGE_OF_PLACE.get(place, OverviewPage))
        if place is Place.PRACTICE:
            self._link.send(Order.START_PRACTICE)  # it may have run out while its page stayed open

    def turn_to(self, page: PageMaker) -> None:
        self._deck.turn_to(page)
        for other, tab in self._tabs.items():
            tab.setChecked(other is page)

    def show_state(self, state: EngineState) -> None:
        battery = "" if state.sensor.battery_percent is None else f" Battery: {state.sensor.battery_percent}%."
        self._side.setFixedWidth(theme().px(15.5))  # the system's font size can change at any time
        self._mark.show_status(state.status)
        self._headline.setText(feedback.headline(state))
        self._advice.setText(state.advice + battery)
        announce(self._mark, feedback.headline(state))
        self._pause.setText("Resume" if state.paused else "Pause")
        self._notices.show_state(state)
        self._deck.show_state(state)
