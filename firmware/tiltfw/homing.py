"""Checks a counted tilt against the actuator's end stops. Loaded only for pulses and time."""

from tiltcore._config import stroke_table
from tiltfw import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from tiltcore._wire import Message
    from tiltfw.actuator import Actuator
    from tiltfw.budget import Budget
    from tiltfw.estimate import Estimate
    from tiltfw.parts import Parts

    Steps = Generator[None, None, None]

# Errors add up, so the mount homes again after this many moves.
_MOVES_BY_PULSES = 30
_MOVES_BY_TIME = 6
# Friction decides how much a soft start loses. By time, a doubt of this much counts as one move.
_RAMP_DOUBT = 0.1  # of the loss
_MOVE_DOUBT_DEG = 0.08
_STALE_MS = 7 * 86_400_000
_RECHECK_MS = 5 * 3_600_000
_NEAR_STOP_DEG = 2
_LEAVE_DEG = 3
_LEAVE_MS = 1000  # at least, or the current would not be judged
# The time that homing may take, in whole travels.
_TRAVELS_BY_TIME = 1.25
_TRAVELS_BY_PULSES = 2.5
_TRAVELS_TO_STOW = 8


class Homing:
    def __init__(
        self,
        settings: "Message",
        parts: "Parts",
        estimate: "Estimate",
        actuator: "Actuator",
        budget: "Budget",
    ) -> None:
        position = settings["position"]
        self._table = stroke_table(settings)
        self._stops_deg = {-1: position["low_stop_deg"], 1: position["high_stop_deg"]}
        self._switches = parts.limit_switches
        self._sees_motion = parts.position.sees_motion
        self._estimate = estimate
        self._actuator = actuator
        self._budget = budget
        ramp_loss_deg = parts.motor.ramp_loss_ms * settings["motor"]["speed_deg_s"] / 1000
        self._run_doubt_deg = 0 if self._sees_motion else _RAMP_DOUBT * ramp_loss_deg
        self._moves_left = 0  # a stored count is checked soon: the flash may have missed a move
        self._since_ms = 0
        self._failed_rising = False
        self._stuck_end = 0  # whose switch stayed on, if that is known

    def update(self, elapsed_ms: int) -> None:
        self._since_ms = min(self._since_ms + elapsed_ms, _STALE_MS)

    def moved(self, well: bool) -> None:
        moves = 1 + int(self._actuator.runs * self._run_doubt_deg / _MOVE_DOUBT_DEG)
        self._moves_left = max(0, self._moves_left - moves) if well else 0
        self._failed_rising = not well and self._estimate.direction > 0

    def is_needed(self, reason: str, fault: str | None) -> bool:
        """Before a move, for this reason and after this fault."""
        if not self._estimate.known:
            return True
        may_be_at_stop = fault in ("motor-open", "limit-switch", "switch-stuck")
        if self._failed_rising and (may_be_at_stop or fault == "no-progress"):
            # A wrong count meets the high stop. In wind, so long a way round is tried only once.
            if reason == "wind":
                return self._budget.stow_failures == 2
            return may_be_at_stop or self._since_ms >= _RECHECK_MS
        if may_be_at_stop:
            return reason != "wind" or self._estimate.direction < 0
        if fault in ("jam", "no-progress"):  # the way down may be blocked
            return False
        # Time alone cannot see a jam, so the error that one leaves must not outlive the next move.
        stale = not self._sees_motion and self._since_ms == _STALE_MS
        return reason == "schedule" and (stale or not self._moves_left)

    def accepts(self, end: int) -> bool:
        """A run was stopped. If that was where an end stop should be, count on from there."""
        error_deg = abs(self._estimate.deg - self._stops_deg[end])
        if error_deg > _NEAR_STOP_DEG:
            return False
        self._estimate.place(self._stops_deg[end])
        if error_deg > 0.5:
            self._moves_left = 0
        return True

    def home(self, fault: str | None) -> "Steps":
        """Find the low stop, and move off it. Raises Fault, and then keeps the old count."""
        estimate, stowing = self._estimate, self._budget.stowing
        if self._is_on_switch(1) and not stowing:
            yield from self._leave(1, fault)
        if not self._is_on_switch(-1):
            fault = None  # a switch that was stuck has let go
        ended = yield from self._lower(stowing)
        stopped_deg = estimate.deg
        error_deg = stopped_deg - self._stops_deg[-1]
        # No current, or a switch, is a stop wherever it is met. A mere stall has to be near one.
        if ended == "no-progress" and error_deg > _NEAR_STOP_DEG + estimate.slack_deg:
            raise Fault(ended)
        # A jam or a broken wire looks just like the stop. Only moving off it tells them apart.
        yield from self._leave(-1, fault)
        left = self._table.stroke(estimate.deg) - self._table.stroke(stopped_deg)
        if not self._sees_motion and self._table.stroke(estimate.deg) > 0.999:
            left = _LEAVE_DEG / (self._stops_deg[1] - self._stops_deg[-1])  # the count had ended
        estimate.place(self._table.tilt_deg(left))
        self._moves_left = _MOVES_BY_PULSES if self._sees_motion else _MOVES_BY_TIME
        self._since_ms = 0

    def _lower(self, stowing: bool) -> "Generator[None, None, str | None]":
        """Lower the panel as far as it goes. Returns what stopped it, if anything did."""
        actuator = self._actuator
        travels = _TRAVELS_TO_STOW if stowing else _TRAVELS_BY_PULSES
        if not self._sees_motion:
            travels = _TRAVELS_BY_TIME
        travel_ms = actuator.time_ms(self._stops_deg[-1] - self._stops_deg[1])
        end_ms = actuator.run_ms + int(travels * travel_ms)
        try:
            while actuator.run_ms < end_ms:
                yield from actuator.drive(-1, end_ms - actuator.run_ms)
        except Fault as fault:
            if fault.name not in ("no-progress", "motor-open", "limit-switch"):
                raise
            return fault.name
        if self._sees_motion:
            raise Fault("move-timeout")
        return None

    def _leave(self, end: int, fault: str | None) -> "Steps":
        actuator = self._actuator
        if fault == "switch-stuck" and self._is_on_switch(end) and self._stuck_end != -end:
            raise Fault(fault)  # or each retry would take it further
        yield from actuator.rest(urgent=True)
        leave_ms = max(actuator.time_ms(-end * _LEAVE_DEG), _LEAVE_MS)
        yield from actuator.drive(-end, leave_ms, urgent=True)
        if self._is_on_switch(end):
            self._stuck_end = end
            raise Fault("switch-stuck")

    def _is_on_switch(self, end: int) -> bool:
        return end in self._switches and self._switches[end].is_on_now()
