"""Runs of the motor: each announced, guarded, limited in time, and paid for from the budget."""

from tiltfw import Fault
from tiltfw.guard import QUIET_DEG, Guard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from tiltcore._wire import Message
    from tiltfw.budget import Budget
    from tiltfw.estimate import Estimate
    from tiltfw.parts import Parts

    Steps = Generator[None, None, None]

_PAUSE_MS = 550  # between any two runs, so the motor has stopped before it is reversed
_WARNING_MS = 3000
_FIRST_WARNING_MS = 10_000
_LAST_STEP_MS = 200  # of the duty budget, kept back for the pass that notices it has run out
_BLIND_SAVE_MS = 4000
_NOISY_DEG = 0.7


class Actuator:
    def __init__(
        self,
        motor: "Message",
        parts: "Parts",
        estimate: "Estimate",
        budget: "Budget",
        save: "Callable[[], None]",
    ) -> None:
        self._parts = parts
        self._motor = parts.motor
        self._estimate = estimate
        self._budget = budget
        self._save = save
        raising_deg_s: float = motor["speed_deg_s"]
        self._speed_deg_s = {1: raising_deg_s, -1: motor.get("lowering_deg_s", raising_deg_s)}
        self._elapsed_ms = 0
        self._off_ms = 0
        self._postponed = False
        self._driving = False
        self._warning_ms = _FIRST_WARNING_MS
        self.announcing = False  # a move is about to begin
        self.warning = False  # from then until the move ends or rests
        self.resting = False
        self.begin_move(asked=False)

    def begin_move(self, asked: bool) -> None:
        """Start the totals afresh. What a person at the mount `asked` for is not announced."""
        self.run_ms = self.runs = 0
        self.amps: float | None = None
        self._asked = asked
        self._may_be_pressing = False  # on something: so it must not stop to cool

    def warn_longer(self) -> None:
        """Somebody may still be at the mount, as after power-on."""
        self._warning_ms = _FIRST_WARNING_MS

    def time_ms(self, distance_deg: float) -> int:
        """How long a run should take. The distance is negative to lower the panel."""
        speed_deg_s = self._speed_deg_s[1 if distance_deg > 0 else -1]
        return int(self._motor.with_ramp_ms(1000 * abs(distance_deg) / speed_deg_s))

    def update(self, elapsed_ms: int, postponed: bool) -> None:
        """Call once in each pass of the control loop, before the generators are advanced."""
        self._elapsed_ms = elapsed_ms
        self._off_ms = 0 if self._driving else min(self._off_ms + elapsed_ms, _PAUSE_MS)
        self._budget.update(elapsed_ms, self._driving)
        self._postponed = postponed

    def settle(self) -> "Steps":
        """Let the motor stop, then measure. Every run is followed by this."""
        while self._off_ms < _PAUSE_MS:
            yield
        yield from self._estimate.measure()
        self._parts.position.driven(0, 0)

    def drive(
        self, direction: int, limit_ms: int, goal_deg: float | None = None, urgent: bool = False
    ) -> "Steps":
        """One run, and the measurement after it. Raises Fault if it went wrong.

        It can end short of its goal and its time: for the duty cycle, because the sensor came or
        went, or to measure a progress that vibration hides. A hot motor rests in place of the run,
        since the caller must then look again. An `urgent` run may use the budget's spare time.
        """
        estimate = self._estimate
        urgent, self._may_be_pressing = urgent or self._may_be_pressing, False
        if (yield from self.rest(urgent)):
            return
        guard = self._guard(direction)
        was_blind, stalled = estimate.blind, []

        def is_over(ahead_deg: float) -> bool:
            if estimate.blind != was_blind:
                return True
            if goal_deg is not None:
                short_deg = max(0, estimate.noise_deg - QUIET_DEG)  # so noise cannot overshoot
                if (goal_deg - ahead_deg) * direction <= short_deg * (not was_blind):
                    return True
            if self._parts.position.sees_motion and not was_blind:
                noise_deg = estimate.noise_deg
                if guard.has_stalled(self._elapsed_ms, estimate.deg, noise_deg):
                    stalled.append(noise_deg)
            return bool(stalled)

        reach_deg = 2 * limit_ms * self._speed_deg_s[direction] / 1000
        if goal_deg is not None:
            reach_deg = min(reach_deg, abs(goal_deg - estimate.deg))
        try:
            yield from self._run(guard, direction, limit_ms, reach_deg, urgent, is_over)
        except Fault as fault:
            if fault.name in ("jam", "motor-open"):
                estimate.stood_still(guard.doubtful_deg)
            yield from self.settle()
            estimate.end_leg()
            if estimate.verdict == "motor-reversed":  # and that is why it met something
                raise Fault(estimate.verdict)
            raise
        yield from self.settle()
        # In noise, and for a stow's slow motor, only a measurement at rest may call it a stall.
        doubtful_deg = QUIET_DEG / 2 if self._budget.stowing else _NOISY_DEG
        is_sure = stalled and stalled[0] < doubtful_deg and not estimate.sway_deg
        if estimate.verdict == "no-progress" or is_sure:
            estimate.stalled(guard.turns_freely)
            raise Fault("sensor-frozen" if estimate.silent else estimate.verdict or "no-progress")
        if estimate.verdict:
            raise Fault(estimate.verdict)
        self._may_be_pressing = bool(stalled)

    def jog(
        self, direction: int, run_ms: int, bounds: tuple[float, float] | None
    ) -> "Generator[None, None, bool]":
        """Drive for a time, needing no sensor. Returns False if it left the bounds first."""
        estimate = self._estimate
        start_deg, left = estimate.deg, []
        if bounds and (start_deg - bounds[direction > 0]) * direction >= 0:
            return False  # or each run would creep a little further out

        def is_over(ahead_deg: float) -> bool:
            if bounds and (estimate.blind or _is_leaving(bounds, start_deg, ahead_deg)):
                left.append(ahead_deg)
            return bool(left)

        reach_deg = 2 * run_ms * self._speed_deg_s[direction] / 1000
        yield from self._run(self._guard(direction), direction, run_ms, reach_deg, False, is_over)
        return not left

    def _guard(self, direction: int) -> Guard:
        return Guard(self._parts, direction, self._speed_deg_s[direction], self._estimate.deg)

    def rest(self, urgent: bool = False) -> "Generator[None, None, bool]":
        """Let a hot motor cool, then measure. Returns whether there was any need to."""
        budget = self._budget
        if urgent and budget.run_left_ms(True) > 2 * _LAST_STEP_MS:
            return False
        try:
            while not budget.stowing and (
                not budget.is_rested() or (self.resting and self._postponed)
            ):
                self.resting = True
                self.warning = self._asked = False
                yield
                self._estimate.watch(self._elapsed_ms)
            rested = self.resting
        finally:
            self.resting = False
        if rested:
            yield from self.settle()
        return rested

    def _announce(self) -> "Steps":
        self.warning = self.announcing = True
        try:
            yield  # the lamp is lit only at the end of this pass
            warned_ms = 0
            while warned_ms < self._warning_ms:
                yield
                warned_ms += self._elapsed_ms
            self._warning_ms = _WARNING_MS
        finally:
            self.announcing = False

    def _run(
        self,
        guard: Guard,
        direction: int,
        limit_ms: int,
        reach_deg: float,
        urgent: bool,
        is_over: "Callable[[float], bool]",
    ) -> "Steps":
        """One unbroken run. `is_over` is asked in each pass, with the tilt where it would stop."""
        estimate, motor, budget = self._estimate, self._motor, self._budget
        speed_deg_s = self._speed_deg_s[direction]
        guard.check_switch()
        if not (self.warning or self._asked):
            yield from self._announce()
        if not budget.stowing:
            limit_ms = min(limit_ms, budget.run_left_ms(urgent) - _LAST_STEP_MS)
        lag_deg = 0.0  # how far the smoothed tilt trails the moving panel
        run_ms = saved_ms = 0
        try:
            if estimate.blind:  # the run is saved as it goes, so a reset loses little of it
                reach_deg = min(reach_deg, speed_deg_s * _BLIND_SAVE_MS / 1000)
            estimate.begin_run(direction, speed_deg_s, reach_deg)
            budget.reserve(max(limit_ms, 1))
            self._save()
            yield  # the time that the flash took is not running time
            while self._off_ms < _PAUSE_MS:
                yield
            self._parts.position.driven(direction, 0)
            self._driving = True
            motor.start(direction)
            while run_ms < limit_ms:
                share = motor.drive(run_ms)
                try:
                    yield
                finally:  # also when the move is called off
                    run_ms += self._elapsed_ms
                    self._parts.position.driven(direction, share * self._elapsed_ms)
                if not motor.running:
                    raise Fault("move-interrupted")
                step_deg = direction * speed_deg_s * share * self._elapsed_ms / 1000
                estimate.follow(step_deg)
                guard.check_switch()
                guard.check_current(run_ms, step_deg)
                if not estimate.blind:
                    lag_deg = (lag_deg + step_deg) * (1 - self._parts.position.weight)
                elif run_ms - saved_ms >= _BLIND_SAVE_MS:
                    saved_ms = run_ms
                    self._save()
                if is_over(estimate.deg + lag_deg + step_deg / 2):
                    return
        finally:
            motor.stop()
            self._driving = False
            self._off_ms = 0 if run_ms else self._off_ms
            budget.reserve(0)
            estimate.end_run()
            self.run_ms += run_ms
            self.runs += 1
            if self.amps is None:
                self.amps = guard.mean_amps()


def _is_leaving(bounds: tuple[float, float], start_deg: float, now_deg: float) -> bool:
    """Judged by where the panel goes, not by where it was sent: the wires may be crossed."""
    return now_deg < min(bounds[0], start_deg - 0.5) or now_deg > max(bounds[1], start_deg + 0.5)
