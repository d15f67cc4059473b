"""Holds pages, of which one is in view. Each is built when it is first wanted."""

from collections.abc import Callable

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget

from breathclick.engine.state import EngineState
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.page import Page
from breathclick.ui.widgets.basic import tab_in_reading_order

PageMaker = Callable[[EngineLink], Page]


class PageStack(QStackedWidget):
    def __init__(self, link: EngineLink) -> None:
        super().__init__()
        self._link = link
        self._pages: dict[PageMaker, Page] = {}
        self._page: Page | None = None

    def turn_to(self, maker: PageMaker) -> Page:
        if maker not in self._pages:
            self._pages[maker] = maker(self._link)
            self.addWidget(self._pages[maker])
        before, page = self._page, self._pages[maker]
        self._page = page
        if self.isVisible() and page is not before:
            if before:
                before.leave()
            page.enter()
        page.show_state(self._link.state)
        self.setCurrentWidget(page)
        if page is not before:
            tab_in_reading_order(self.window())
        return page

    def show_state(self, state: EngineState) -> None:
        if self._page:
            self._page.show_state(state)

    def showEvent(self, event: QShowEvent) -> None:
        if self._page:
            self._page.enter()

    def hideEvent(self, event: QHideEvent) -> None:
        if self._page:
            self._page.leave()
