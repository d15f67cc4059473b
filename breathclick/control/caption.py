"""What the user has just said, for whoever did not catch it."""

SHORTEST_S, EACH_CHARACTER_S, LONGEST_S = 8.0, 0.1, 30.0


class Caption:
    def __init__(self) -> None:
        self.text, self._until = "", 0.0

    def show(self, text: str, now: float) -> None:
        self.text, self._until = text, now + min(SHORTEST_S + EACH_CHARACTER_S * len(text), LONGEST_S)

    def advance(self, now: float) -> None:
        if now >= self._until:
            self.text = ""
