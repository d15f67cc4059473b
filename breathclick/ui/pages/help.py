"""What a call for help does, and a button that tries it."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from breathclick.control.help.call import DISCLAIMER
from breathclick.control.settings import WebhookStyle
from breathclick.core.errors import BreathclickError
from breathclick.engine.commands import Order
from breathclick.engine.state import EngineState
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.form import Form, seconds_in_words
from breathclick.ui.pages.page import listed
from breathclick.ui.panels.command_line import join_line, split_line
from breathclick.ui.widgets.basic import Banner, button, column, label
from breathclick.ui.widgets.controls import Field, described
from breathclick.ui.widgets.theme import Tone

STYLES = ((WebhookStyle.TEXT, "Plain text (ntfy)"), (WebhookStyle.JSON, "JSON (Home Assistant)"))
LOST_WAITS_S = (30.0, 60.0, 120.0, 300.0, 600.0, 1800.0)


class HelpForm(Form):
    """What set-up asks too."""

    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self.volume = Banner()

    def trial(self) -> QHBoxLayout:
        test = button("Test the call for help", self._test, "primary")
        return described("Try it", "The alarm really sounds and the message is really sent.", test)

    def loss_lines(self) -> tuple[QHBoxLayout, ...]:
        waits = sorted({*LOST_WAITS_S, self.link.settings.help.sensor_lost_s} - {0.0})
        lost = [(0.0, "Never"), *((wait, f"After {seconds_in_words(wait)}") for wait in waits)]
        return (
            self.switch("help.announce_loss", "Say when the signal is lost", "At once, and after 1 and 5 minutes."),
            self.choice(
                "help.sensor_lost_s",
                "Call when the signal is lost",
                "Without a signal, breath cannot call. It also calls when the sensor is taken off on purpose.",
                lost,
            ),
        )

    def show_state(self, state: EngineState) -> None:
        super().show_state(state)
        self.volume.say(state.volume_problem, Tone.BAD)

    def _test(self) -> None:
        self.link.send(Order.TEST_HELP)


class HelpPage(HelpForm):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._fields: dict[Field, Banner] = {}
        here = listed(
            self.trial(),
            self.seconds("help.countdown_s", "Shortest countdown", "It always leaves time for two tries to cancel.", 1),
            *self.loss_lines(),
            self._text("help.message", "Message", "", "Help is needed."),
        )
        afar = listed(
            self._text(
                "help.webhook_url",
                "Webhook address",
                "For a message on a phone, install the ntfy app and enter the address of a secret topic.",
                "https://",
                read=str.strip,
            ),
            self.choice("help.webhook_style", "Send it as", "", STYLES),
            self._text(
                "help.command",
                "Program to run",
                "The program and its arguments. Put quotes round a part that has spaces.",
                "",
                read=split_line,
            ),
        )
        self.lay_out(
            "Call for help",
            "It works in every mode, paused too. The alarm sounds until somebody answers it.",
            Banner(DISCLAIMER, Tone.WARN),
            self.volume,
            here,
            label("Reach somebody who is out of earshot", "heading"),
            afar,
        )

    def _text(self, name: str, title: str, note: str, example: str, read: Callable[[str], object] = str) -> QVBoxLayout:
        def change(text: str) -> None:
            try:
                self.link.change(name, read(text))
                problem.say("")
            except BreathclickError as error:
                field.setModified(True)  # what was typed stays, to be mended
                problem.say(f"{error} Until then, the previous one is used.", Tone.BAD)

        field, problem = Field(title, change, example), Banner()
        field.setAccessibleDescription(note)
        self._fields[field] = problem
        self.follow(name, lambda value: field.show_value(value if isinstance(value, str) else join_line(value)))
        return column(column(label(title), *([label(note, "muted")] if note else []), gap=0.1), field, problem, gap=0.4)

    def _test(self) -> None:
        """Tests what is on the page, even an address that is still being typed."""
        for field in self._fields:
            field.commit()
        if mistaken := [field for field, problem in self._fields.items() if problem.text()]:
            mistaken[0].setFocus()
        else:
            super()._test()
