"""Asks for the three ratings. Each value lights in turn, and any gesture chooses the one lit when it began."""

from breathclick.monitor.commands import RATING_SCALE, Skill
from breathclick.monitor.state import RatingQuestion

READING_S = 4.0
DWELL_S = 4.0
RECOGNISING_S = 7.0  # a gesture begun on the last value needs this long to be made and recognised
CONFIRMING_S = 1.5

QUESTIONS = {
    Skill.CONCENTRATION: "How well can you keep your attention where you want it?",
    Skill.CLARITY: "How clearly do you notice what you sense and feel?",
    Skill.EQUANIMITY: "How easily do you let sensations come and go?",
}


class Questionnaire:
    """A question that gets no answer ends it, so nobody is kept waiting."""

    def __init__(self, now: float) -> None:
        self.answers: dict[Skill, int] = {}
        self._skills = list(Skill)
        self._asked_at = now
        self.due = now + _patience_s()  # when to call `move_on`

    @property
    def done(self) -> bool:
        return not self._skills

    def question(self, now: float) -> RatingQuestion:
        skill = self._skills[0]
        chosen = self.answers.get(skill)
        return RatingQuestion(skill, QUESTIONS[skill], None if chosen else self._lit(now), chosen)

    def hear_gesture(self, start: float, now: float) -> None:
        if value := self._lit(start):
            self.answer(value, now)

    def answer(self, value: int, now: float) -> None:
        if value in RATING_SCALE:
            self.answers[self._skills[0]] = value
            self.due = now + CONFIRMING_S

    def move_on(self) -> None:
        self._skills = self._skills[1:] if self._skills[0] in self.answers else []
        self._asked_at, self.due = self.due, self.due + _patience_s()

    def _lit(self, time: float) -> int | None:
        turn = int((time - self._asked_at - READING_S) // DWELL_S)
        return RATING_SCALE[turn] if 0 <= turn < len(RATING_SCALE) else None


def _patience_s() -> float:
    return READING_S + DWELL_S * len(RATING_SCALE) + RECOGNISING_S
