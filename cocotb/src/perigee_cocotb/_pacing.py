from random import Random

# The chance of a pause on each clock. Half of the stretches have none.
_CHANCES = (0.0, 0.0, 0.0, 0.1, 0.5, 0.8)


class Pacing:
    """Idle beats and back-pressure, in stretches that each have their own mix."""

    def __init__(self, random: Random) -> None:
        self._random = random
        self._left = 0
        self._idle = self._stall = 0.0
        self.awaiting_valid = True  # so that even the shortest run tries it

    def next(self, stalled: bool, owed: bool) -> tuple[bool, bool]:
        """Return whether to idle the requests, and whether to be ready, on the next clock."""
        random = self._random
        if self._left == 0:
            self._left = random.randint(4, 256)
            self._idle, self._stall = random.choice(_CHANCES), random.choice(_CHANCES)
            match random.randrange(16):
                case 0:
                    self._stall = 1.0  # fills the core's queues
                case 1 | 2:
                    self.awaiting_valid = True  # AXI4-Stream lets a receiver wait for tvalid
        self._left -= 1
        self.awaiting_valid &= owed and not stalled
        return random.random() < self._idle, random.random() >= self._stall and not self.awaiting_valid
