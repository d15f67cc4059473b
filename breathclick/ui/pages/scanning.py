"""How the menu, the pointer and the keyboard are worked by breath."""

from breathclick.control.language import languages
from breathclick.control.settings import KeyboardMethod, Scanning, SwitchChoice
from breathclick.engine.commands import Order
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.form import Form
from breathclick.ui.pages.page import listed
from breathclick.ui.widgets.basic import Banner, button, label
from breathclick.ui.widgets.controls import described
from breathclick.ui.widgets.dialogs import Confirmation
from breathclick.ui.widgets.theme import Tone

WAYS = ((Scanning.TIMED, "Moves by itself"), (Scanning.STEP, "Moves by breath"))
SWITCHES = (
    (SwitchChoice.AUTO, "Whichever works"),
    (SwitchChoice.QUICK, "One quick breath"),
    (SwitchChoice.GESTURE, "A whole gesture"),
)
KEYBOARDS = ((KeyboardMethod.CLOCKS, "Clocks (faster)"), (KeyboardMethod.ROWS, "Row, then key"))


class ScanningPage(Form):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._question, self._erased = Confirmation(), Banner()
        menu = listed(
            self.choice("control.scanning", "The highlight", "When breath moves it, waiting selects.", WAYS),
            self.seconds("control.step_s", "Time on each item", "The pointer's speed follows it.", 0.1),
            self.choice("control.switch", "Select with", "A quick breath is faster and less tiring.", SWITCHES),
            self.seconds("control.idle_s", "Close when idle", "Then only whole gestures count again.", 10),
            self.switch("control.speak_menu", "Speak the menu", "Reads each item aloud."),
        )
        spoken = [("", "As the system"), *((code, language.name) for code, language in languages().items())]
        keyboard = listed(
            self.choice(
                "control.keyboard",
                "Choose keys and targets by",
                "Breathe as a key's clock fills, or as it is lit.",
                KEYBOARDS,
            ),
            self.choice("control.language", "Language", "Of the keys, the predicted words and the voice.", spoken),
            self.switch("control.predict", "Predict words", "And sentences that were typed before."),
            self.switch("control.learn_words", "Learn words", "They stay on this computer. Private mode learns none."),
            described(
                "Learnt words",
                "With sentences, and which targets and programs were chosen.",
                button("Erase learnt words", self._ask_to_erase, "danger"),
            ),
        )
        self.lay_out(
            "Menu and keyboard",
            "The menu leads to the pointer and the keyboard. Start slowly, and speed up with practice.",
            menu,
            label("Keyboard", "heading"),
            keyboard,
            self._question,
            self._erased,
        )

    def _ask_to_erase(self) -> None:
        def erase() -> None:
            self.link.send(Order.ERASE_WORDS, lambda: self._erased.say("The learnt words are erased.", Tone.GOOD))

        self._erased.say("")
        self._question.ask("Erase every word that the keyboard has learnt? This cannot be undone.", "Erase", erase)
