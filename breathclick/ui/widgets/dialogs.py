"""Asking before something that cannot be taken back, without a dialog that blocks."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QPlainTextEdit, QWidget

from breathclick.ui.widgets.basic import Banner, Card, button, literal, row, scroll_to
from breathclick.ui.widgets.theme import Tone, theme


class Confirmation(Card):
    """Hidden until it is asked. Leaving it unanswered is the same as "no"."""

    def __init__(self) -> None:
        self._on_yes: Callable[[], object] | None = None
        self._words, self._details = Banner(), QPlainTextEdit()
        self._details.setReadOnly(True)
        self._details.setTabChangesFocus(True)
        self._details.setAccessibleName("Details")
        self._details.setFixedHeight(theme().px(7))
        self._no, self._yes = button("Cancel", self.withdraw), button("Yes", self._agree, "danger")
        super().__init__(self._words, self._details, row(None, self._no, self._yes))
        self.hide()

    def ask(self, text: str, yes: str, on_yes: Callable[[], object], details: str = "") -> None:
        self._on_yes = on_yes
        self._words.say(text, Tone.WARN)
        self._details.setPlainText(details)
        self._details.setVisible(bool(details))
        self._yes.setText(literal(yes))
        self.show()
        self._no.setFocus()
        scroll_to(self)

    def withdraw(self) -> None:
        self._on_yes = None
        self.hide()

    def _agree(self) -> None:
        on_yes = self._on_yes
        self.withdraw()
        if on_yes:
            on_yes()


def choose_file(parent: QWidget, title: str, kind: str, then: Callable[[Path], object], save_as: str = "") -> None:
    """`kind` is a filter such as "Mappings (*.toml)". With `save_as`, the file is one to write."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, f"{title} - breathclick", documents, f"{kind};;All files (*)")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix)
        dialog.selectFile(save_as)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    dialog.open()
