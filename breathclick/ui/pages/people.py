"""Several people's profiles, and everything as one file."""

from datetime import date
from functools import partial
from pathlib import Path

from breathclick.engine.commands import DeleteProfile, Export, Import, UseProfile
from breathclick.engine.state import EngineState
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.pages.page import Page, listed
from breathclick.ui.widgets.basic import Banner, button, label, row
from breathclick.ui.widgets.controls import Dropdown, Field, described
from breathclick.ui.widgets.dialogs import Confirmation, choose_file
from breathclick.ui.widgets.theme import Tone
from breathclick.userdata.backup import SUFFIX, Archive, read_archive

FILES = f"breathclick backups (*{SUFFIX})"


class PeoplePage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._who: Dropdown[str] = Dropdown("Profile in use", lambda name: link.send(UseProfile(name)))
        self._name = Field("New person's name", example="Name")
        self._name.returnPressed.connect(self._add)
        self._question, self._problem, self._shown = Confirmation(), Banner(), ChangeDetector()
        people = listed(
            described("Profile in use", "A profile holds one person's calibration.", self._who),
            row(described("Another person", "Calibrate for them next.", self._name), button("Add", self._add)),
            described("Delete the profile in use", "", button("Delete", self._ask_to_delete, "danger")),
        )
        backup = f"breathclick-{date.today()}{SUFFIX}"
        save = partial(choose_file, self, "Export", FILES, lambda path: link.send(Export(path)), backup)
        take = partial(choose_file, self, "Import", FILES, self._read)
        files = listed(
            described("Export everything", "Profiles, settings, mappings, words and sittings.", button("Export", save)),
            described("Import everything", "From a backup, or from another computer.", button("Import", take)),
        )
        self.lay_out("People", "", people, label("Backup", "heading"), files, self._question, self._problem)

    def show_state(self, state: EngineState) -> None:
        if not self.link.busy and self._shown.changed(state.profile.names, state.profile.name, self.link.answers):
            self._who.show_options([(name, name) for name in state.profile.names])
            self._who.show_value(state.profile.name)

    def _add(self) -> None:
        self.link.send(UseProfile(self._name.text().strip()), self._name.clear)

    def _ask_to_delete(self) -> None:
        name = self.link.state.profile.name
        text = f'Delete the profile "{name}" and its calibration? This cannot be undone.'
        self._question.ask(text, "Delete the profile", lambda: self.link.send(DeleteProfile(name)))

    def _read(self, path: Path) -> None:
        self._problem.say("")
        self._question.withdraw()
        self.link.work(
            lambda: read_archive(path), partial(self._ask_to_import, path), lambda why: self._problem.say(why, Tone.BAD)
        )

    def _ask_to_import(self, path: Path, archive: Archive) -> None:
        text = f"Import {path.name}? {archive.summary} Files of the same name here are replaced, after a backup."
        if archive.programs:
            text += " It will run or contact what is listed below, so import it only if you trust where it came from."
        agreed = Import(path, archive.programs)
        self._question.ask(text, "Import it", lambda: self.link.send(agreed), "\n".join(archive.programs))
