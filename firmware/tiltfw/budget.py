"""What the motor may still be asked for: its duty cycle, and the spacing of retries."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltcore._wire import Message

# The wait before a move, by the number of failures in a row.
_RETRY_MS = (0, 20_000, 600_000, 3_600_000, 21_600_000, 86_400_000)
_STOW_RETRY_MS = (0, 20_000, 60_000, 300_000, 600_000)
_MOST_SPARE_MS = 5000


class Budget:
    """Running time fills a bucket of `max_run_s`, which rest drains at the duty cycle's rate.

    A run is charged in full, and counted as failed, before it starts. Whatever cuts it short, the
    saved figures are then on the safe side, so a boot loop cannot cook the motor. A stow keeps
    its own count of failures, which is not saved: after a reset it is tried at once.
    """

    def __init__(self, motor: "Message", saved: "Message | None") -> None:
        """`saved` is None if the past is unknown; the worst is then assumed."""
        self._capacity_ms: int = motor["max_run_s"] * 1000
        self._duty_percent: int = motor["duty_percent"]
        # Kept back from ordinary moves, for the buttons and for backing off an obstruction.
        self._spare_ms = min(self._capacity_ms // 4, _MOST_SPARE_MS)
        if saved is None:
            saved = {"heat_ms": self._capacity_ms - self._spare_ms, "failures": 1}
        self._heat_ms: int = min(saved.get("heat_ms", 0), self._capacity_ms)
        self._failures: int = min(saved.get("failures", 0), len(_RETRY_MS) - 1)
        self._waited_ms: int = saved.get("waited_ms", 0)
        self._reserved_ms = 0
        self.stow_failures = 0
        self.stowing = False

    def saved(self) -> "Message":
        running = self._reserved_ms > 0 and not self.stowing
        return {
            "heat_ms": self._heat_ms + self._reserved_ms,
            "failures": self._failures + running,
            "waited_ms": 0 if running else min(self._waited_ms, _RETRY_MS[self._failures]),
        }

    def update(self, elapsed_ms: int, running: bool) -> None:
        if self._duty_percent == 100:
            self._heat_ms = 0
        elif running:
            self._heat_ms = min(self._heat_ms + elapsed_ms, self._capacity_ms)
        elif self._heat_ms:
            cooled_ms = elapsed_ms * self._duty_percent // (100 - self._duty_percent)
            self._heat_ms = max(0, self._heat_ms - cooled_ms)
        self._waited_ms = min(self._waited_ms + elapsed_ms, _RETRY_MS[-1])
        if not self.stowing:
            self.stow_failures = 0

    def run_left_ms(self, urgent: bool = False) -> int:
        """How long the motor may run now. Only an `urgent` run may use the spare time."""
        return max(0, self._capacity_ms - self._heat_ms - (0 if urgent else self._spare_ms))

    def is_rested(self) -> bool:
        """Whether a run is worth starting, rather than one more few seconds of a long move."""
        return self.run_left_ms() >= (self._capacity_ms - self._spare_ms) // 2

    def reserve(self, run_ms: int) -> None:
        """Charge for a run before it starts; 0 when it is over and has been paid for."""
        self._reserved_ms = run_ms

    def retry_in_ms(self) -> int:
        stow_ms, other_ms = _STOW_RETRY_MS[self.stow_failures], _RETRY_MS[self._failures]
        return max(0, (stow_ms if self.stowing else other_ms) - self._waited_ms)

    def failed(self) -> None:
        if self.stowing:
            self.stow_failures = min(self.stow_failures + 1, len(_STOW_RETRY_MS) - 1)
        else:
            self._failures = min(self._failures + 1, len(_RETRY_MS) - 1)
        self._waited_ms = 0

    def forgive(self) -> None:
        """A move has worked, or a person has dealt with the fault."""
        self._failures = self.stow_failures = 0
