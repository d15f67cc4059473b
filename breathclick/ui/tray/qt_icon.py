"""The tray icon and its menu, drawn by Qt."""

from collections.abc import Iterable

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QSystemTrayIcon

from breathclick.engine.commands import Place, Show
from breathclick.engine.state import EngineState
from breathclick.ui.drawings.status_icon import status_icon
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.tray.menu import MenuItem, tray_menu, tray_title
from breathclick.ui.widgets.basic import literal


class Tray(QSystemTrayIcon):
    def __init__(self, link: EngineLink) -> None:
        super().__init__()
        self._link = link
        self._menu = QMenu()
        self._menu.setWindowTitle("Tray menu - breathclick")
        self._face, self._items = ChangeDetector(), ChangeDetector()
        self.setContextMenu(self._menu)
        self.activated.connect(self._clicked)

    def show_state(self, state: EngineState) -> None:
        if self._face.changed(state.status, state.control.held):
            self.setIcon(status_icon(state.status))
            self.setToolTip(tray_title(state).replace("<", "\N{SINGLE LEFT-POINTING ANGLE QUOTATION MARK}"))
            self.show()
        # An open menu is left as it is, or the item under the pointer could change just as it is clicked.
        if not self._menu.isVisible() and self._items.changed(groups := tray_menu(state, windows=True)):
            for submenu in self._menu.findChildren(QMenu):
                submenu.deleteLater()
            self._menu.clear()
            for group in groups:
                self._menu.addSeparator()
                self._add(self._menu, group)

    def _add(self, menu: QMenu, items: Iterable[MenuItem]) -> None:
        choices = None
        for item in items:
            if item.items:
                submenu = QMenu(literal(item.label), menu)
                menu.addMenu(submenu)
                self._add(submenu, item.items)
                continue
            action = menu.addAction(literal(item.label))
            action.setEnabled(item.command is not None)
            if item.chosen is not None:
                choices = choices or QActionGroup(menu)
                action.setCheckable(True)
                action.setChecked(item.chosen)
                choices.addAction(action)
            if item.command is not None:
                action.triggered.connect(lambda _=False, command=item.command: self._link.send(command))

    def _clicked(self, reason: QSystemTrayIcon.ActivationReason) -> None:
        if reason is QSystemTrayIcon.ActivationReason.Trigger:
            self._link.send(Show(Place.MAIN))
