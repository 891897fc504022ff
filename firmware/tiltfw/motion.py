"""Gets the panel to a tilt, safely.

A move is a generator that yields once in each pass of the control loop. It reads in order, yet
never blocks, and closing it at any point stops the motor.
"""

from tiltfw import Fault
from tiltfw.actuator import Actuator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from tiltcore._wire import Message
    from tiltfw.budget import Budget
    from tiltfw.estimate import Estimate
    from tiltfw.homing import Homing
    from tiltfw.journal import Journal
    from tiltfw.parts import Parts

    Steps = Generator[None, None, None]

_WORTH_MOVING_DEG = 0.3  # a measurement can be 0.2° out, and 0.5° is promised
_CLOSE_DEG = 0.25
_UNSETTLED_DEG = 1.0
_CREPT_DEG = 5  # more than temperature can do to a reading
_NEAR_DEG = 3
_MAX_NEAR_RUNS = 9  # those for the last half degree, or after one in vain, count twice
_TIME_LIMIT_FACTOR = 2.5
_TIME_LIMIT_EXTRA_MS = 5000
_TIMED_SHARE = 0.7  # of the way: the linkage is faster than its mean in places
_TRIAL_DEG = 1.5
_MAX_TRIALS = 4
_MAX_RUNS_PAST_SWITCH = 2  # of a reversed motor: a real switch has the end stop just behind it
_BACK_OFF_DEG = 2
_FRESH_MS = 1000

_OBSTRUCTED = ("jam", "no-progress")
# How a run ends when the actuator reaches the end of its travel.
_END_OF_TRAVEL = ("no-progress", "motor-open", "limit-switch")


class Motion:
    def __init__(
        self,
        settings: "Message",
        parts: "Parts",
        estimate: "Estimate",
        budget: "Budget",
        journal: "Journal",
        save: "Callable[[], None]",
    ) -> None:
        self._limits = (settings["mount"]["min_tilt"], settings["mount"]["max_tilt"])
        self._parts = parts
        self._estimate = estimate
        self._budget = budget
        self._journal = journal
        self._save = save
        self.actuator = Actuator(settings["motor"], parts, estimate, budget, save)
        self._homing: Homing | None = None
        if parts.position.counts_from_stop:
            from tiltfw import homing

            self._homing = homing.Homing(settings, parts, estimate, self.actuator, budget)
        self.fault: str | None = None
        self.last_jog: Message | None = None
        self._goal_deg: float | None = None
        self._reached = False
        self._since_task_ms = 0
        self.activity: str | None = None
        self._task: Steps | None = None
        self._is_backing_off = False
        self._is_redirected = False  # a new goal has cut a move short
        self._runs_past_switch = 0
        self.measure()

    def is_pending(self, goal_deg: float | None) -> bool:
        """Whether the panel has yet to reach a goal."""
        return goal_deg is not None and not (self._reached and goal_deg == self._goal_deg)

    def retry_in_ms(self) -> int:
        return 0 if self._is_redirected else self._budget.retry_in_ms()

    def step(self, elapsed_ms: int, mode: str, goal_deg: float | None, postponed: bool) -> None:
        """One pass of the control loop. `postponed` keeps the motor from being started."""
        self._budget.stowing = mode == "wind"
        self.actuator.update(elapsed_ms, postponed)
        if self._homing:
            self._homing.update(elapsed_ms)
        if goal_deg != self._goal_deg:
            self._goal_deg = goal_deg
            self._reached = False
            self.change_course(goal_deg)
        elif (self.activity == "jogging" and mode != "manual") or (
            postponed and self.actuator.announcing
        ):
            self.halt()
        if self._task:
            self._advance(self._task)
        else:
            self._since_task_ms = min(self._since_task_ms + elapsed_ms, _FRESH_MS)
        if not self._task:
            self._rest_or_begin(elapsed_ms, mode, postponed)

    def halt(self) -> None:
        """Stop the motor now, and find out where the panel came to rest."""
        if self._task and self.activity != "measuring":
            self._begin("measuring", self._come_to_rest())

    def change_course(self, goal_deg: float | None) -> None:
        """Halt for a new goal. Backing off an obstruction ends first, unless it must stay still.

        A move that is cut may have just met an obstruction. So the next one waits for no retry.
        """
        if goal_deg is None or not self._is_backing_off:
            is_under_way = self._is_redirected or self.activity in ("moving", "homing")
            self._is_redirected = is_under_way and goal_deg is not None
            self.halt()

    def measure(self) -> None:
        """Take a fresh measurement, unless the mount is busy."""
        if not self._task:
            self._begin("measuring", self.actuator.settle())

    def jog(self, direction: int, run_ms: int, limited: bool) -> None:
        """Run the motor briefly whatever the sensor says, for a host whose user is watching."""
        self._goal_deg = self.last_jog = None
        self._begin("jogging", self._jog(direction, run_ms, limited))

    def press(self, direction: int, fresh: bool) -> None:
        """Follow a button until `halt`. Only a `fresh` press shows that somebody is there."""
        self._goal_deg = None
        self._begin("jogging", self._follow_button(direction, fresh))

    def _rest_or_begin(self, elapsed_ms: int, mode: str, postponed: bool) -> None:
        estimate, goal_deg = self._estimate, self._goal_deg
        if estimate.watch(elapsed_ms):
            self._reached = self._reached and estimate.measured and estimate.proven
            self.measure()
        elif goal_deg is None or postponed or self.retry_in_ms():
            return
        elif estimate.fault and not (estimate.silent or self._budget.stowing):
            self._reached = False
        elif not self._reached:
            self._begin("moving", self._move(goal_deg, mode))
        elif estimate.measured and self._error_deg(goal_deg) > _CREPT_DEG:
            self._begin("moving", self._move(goal_deg, "drift"))

    def _begin(self, activity: str, task: "Steps") -> None:
        if self._task:
            self._task.close()
        self._task = task
        self.activity = activity
        self.actuator.warning = False

    def _advance(self, task: "Steps") -> None:
        try:
            next(task)
        except StopIteration:
            self._task = self.activity = None
            self.actuator.warning = False
            self._since_task_ms = 0

    def _error_deg(self, goal_deg: float) -> float:
        return abs(goal_deg - self._estimate.deg)

    def _come_to_rest(self) -> "Steps":
        yield from self.actuator.settle()
        self._save()

    def _move(self, goal_deg: float, reason: str) -> "Steps":
        estimate, homing = self._estimate, self._homing
        if self._since_task_ms == _FRESH_MS:
            yield from self.actuator.settle()
        guessed_deg = estimate.deg
        start_deg = guessed_deg if estimate.known else None
        self._reached = self._error_deg(goal_deg) <= _WORTH_MOVING_DEG and (
            estimate.known or self._may_go_blind()
        )
        if self._reached:
            self._is_redirected = False
            return
        self.actuator.begin_move(asked=False)
        if not self.fault:
            self._runs_past_switch = 0
        try:
            yield from self._prove(goal_deg)
            if homing and estimate.measured and homing.is_needed(reason, self.fault):
                self.activity = "homing"
                yield from homing.home(self.fault)
                self._journal.record("home")
                self.activity = "moving"
            guessed_deg = estimate.deg
            yield from self._approach(goal_deg)
        except Fault as fault:
            advanced = self._is_redirected or self._error_deg(guessed_deg) > 2 * _CLOSE_DEG
            self._is_redirected = False
            yield from self._fail(fault.name, advanced)
            self._record("move-failed", self.fault or fault.name, start_deg, goal_deg)
        else:
            self._reached, self._is_redirected = True, False
            self._budget.forgive()
            self.fault = None
            if homing:
                homing.moved(well=estimate.measured)
            self._record("move", reason, start_deg, goal_deg)
        self._save()

    def _may_go_blind(self) -> bool:
        """Only a stow runs without the sensor, by time from the last good angle."""
        estimate = self._estimate
        return self._budget.stowing and not estimate.measured and estimate.has_last_angle

    def _prove(self, goal_deg: float) -> "Steps":
        """Raise Fault unless the sensor can be steered by. If that is in doubt, a trial decides."""
        estimate, actuator = self._estimate, self.actuator
        if not (estimate.measured or estimate.fault):  # the sensor has only just come back
            yield from actuator.settle()
        trials = 0
        while not self._may_go_blind():
            if estimate.slip_deg and not self._budget.stowing:
                raise Fault("tilt-jump")
            if not (estimate.measured or estimate.silent):
                raise Fault(estimate.fault or "sensor-lost")
            if not (estimate.fitted or estimate.is_within_limits()):
                raise Fault("not-calibrated")
            if estimate.proven and not estimate.silent:
                return
            if trials == _MAX_TRIALS:
                raise Fault("no-progress")
            if not (yield from actuator.rest()):
                trials += 1
                far = self._error_deg(goal_deg) > _NEAR_DEG
                yield from self._try((goal_deg if far else sum(self._limits) / 2) - estimate.deg)

    def _try(self, onward_deg: float) -> "Steps":
        """A trial first undoes the runs that went wrong, so that retries do not add up.

        If the sensor works after all, there was nothing to undo. So beside a limit, the trial goes
        onward, and comes back if it fails.
        """
        estimate, onward = self._estimate, 1 if onward_deg > 0 else -1
        is_astray = estimate.astray_deg * onward > _TRIAL_DEG / 2
        room_deg = (estimate.deg - self._limits[onward < 0]) * onward
        is_out = estimate.is_reversed and room_deg < -1  # so it has really gone astray
        undoes = is_astray and (room_deg > _BACK_OFF_DEG or is_out or not estimate.measured)
        first = -onward if undoes else onward
        try:
            yield from self._trial_run(first)
            return
        except Fault as fault:
            failure = fault.name
        if undoes:  # at an end of the travel, only the other way can show anything
            is_barred = failure == "limit-switch"
            self._runs_past_switch += is_barred and self.fault == "motor-reversed"
            is_broken = is_barred and self._runs_past_switch > _MAX_RUNS_PAST_SWITCH
            goes_on = failure in _END_OF_TRAVEL and not is_broken
        else:
            goes_on = bool(self._homing) and failure in ("motor-open", "limit-switch")
        if goes_on or (is_astray and not undoes and failure in ("no-progress", "motor-reversed")):
            yield from self._trial_run(-first)
        if not goes_on:
            raise Fault(failure)

    def _trial_run(self, direction: int) -> "Steps":
        estimate, trial_deg = self._estimate, direction * _TRIAL_DEG
        yield from self.actuator.rest()
        estimate.astray_deg += trial_deg * estimate.silent  # no measurement will account for it
        yield from self.actuator.drive(direction, self.actuator.time_ms(trial_deg))
        if estimate.silent:
            raise Fault("sensor-frozen")

    def _approach(self, goal_deg: float) -> "Steps":
        estimate, actuator = self._estimate, self.actuator
        allowed_ms = _TIME_LIMIT_FACTOR * actuator.time_ms(goal_deg - estimate.deg)
        limit_ms = int(allowed_ms) + _TIME_LIMIT_EXTRA_MS
        end_ms = actuator.run_ms + limit_ms
        near_runs, before_deg = 0, 360.0
        while near_runs < _MAX_NEAR_RUNS:
            yield from self._prove(goal_deg)
            error_deg = goal_deg - estimate.deg
            if abs(error_deg) <= _CLOSE_DEG:
                return
            if not self._budget.stowing:  # a stow goes on for as long as it gains ground
                limit_ms = end_ms - actuator.run_ms
                if limit_ms <= 0:
                    raise Fault("move-timeout")
            if abs(error_deg) < _NEAR_DEG:
                was_in_vain = abs(error_deg - before_deg) < _CLOSE_DEG / 2
                near_runs += 1 + (abs(error_deg) < 2 * _CLOSE_DEG or was_in_vain)
            before_deg = error_deg
            direction = 1 if error_deg > 0 else -1
            try:
                if abs(error_deg) < 2 * max(estimate.sway_deg, estimate.noise_deg):
                    # So short a way is lost in the noise, and is better judged by time.
                    yield from actuator.drive(direction, actuator.time_ms(_TIMED_SHARE * error_deg))
                else:
                    yield from actuator.drive(direction, limit_ms, goal_deg)
            except Fault as fault:
                if fault.name not in _END_OF_TRAVEL or not self._is_there(direction, goal_deg):
                    raise
                return
        if self._error_deg(goal_deg) > _UNSETTLED_DEG:
            raise Fault("not-settled")

    def _is_there(self, direction: int, goal_deg: float) -> bool:
        """A goal at the very end of travel is reached by running into the stop."""
        if self._homing and not self._homing.accepts(direction):
            return False
        at_limit = abs(goal_deg - self._limits[direction > 0]) <= _UNSETTLED_DEG
        near_deg = _UNSETTLED_DEG if at_limit else _WORTH_MOVING_DEG
        return self._error_deg(goal_deg) <= near_deg and self._estimate.measured

    def _fail(self, name: str, advanced: bool) -> "Steps":
        estimate, actuator = self._estimate, self.actuator
        # Back off once for each time that it has come forward, or this too would add up.
        is_first = self.fault not in _OBSTRUCTED and not estimate.is_reversed
        frees = name in _OBSTRUCTED and (advanced or is_first)
        if not (name == "limit-switch" and self.fault == "switch-stuck" and not actuator.run_ms):
            self.fault = name  # otherwise it is that switch again
        if self._homing:
            self._homing.moved(well=False)
        if not (name == "sensor-frozen" and self._may_go_blind()):
            self._budget.failed()
        self._save()
        if frees:
            away = -estimate.direction
            limit_deg = self._limits[away > 0]
            if (limit_deg - estimate.deg) * away > 2 * _CLOSE_DEG or not estimate.known:
                back_ms = actuator.time_ms(away * _BACK_OFF_DEG)
                bound_deg = limit_deg if estimate.known else None
                self._is_backing_off = True
                try:
                    yield from actuator.drive(away, back_ms, bound_deg, urgent=True)
                except Fault as fault:
                    if fault.name == "motor-reversed":
                        self.fault = fault.name
                finally:
                    self._is_backing_off = False

    def _follow_button(self, direction: int, fresh: bool) -> "Steps":
        """It waits for no sensor, homing or retry. A fault ends it until the next press."""
        estimate, actuator = self._estimate, self.actuator
        if not fresh:  # it may be stuck, so it gets no run that only the end stop would limit
            yield from actuator.settle()
            if not estimate.known:
                return
        actuator.begin_move(asked=fresh)
        start_deg, limit_deg = estimate.deg, self._limits[direction > 0]
        if self._homing or (estimate.blind and not estimate.has_last_angle):
            limit_deg += direction * estimate.slack_deg * (not estimate.known)
        travel_ms = actuator.time_ms(direction * (self._limits[1] - self._limits[0] + 1))
        end_ms = int(_TIME_LIMIT_FACTOR * travel_ms)
        try:
            while actuator.run_ms < end_ms and (
                (limit_deg - estimate.deg) * direction > 2 * _CLOSE_DEG + estimate.noise_deg
            ):
                yield from actuator.drive(direction, end_ms - actuator.run_ms, limit_deg, True)
        except Fault as fault:
            if fault.name not in _END_OF_TRAVEL or self._error_deg(limit_deg) > _NEAR_DEG:
                self.fault = fault.name
                self._record("move-failed", fault.name, start_deg, None)
        yield from self._come_to_rest()

    def _jog(self, direction: int, run_ms: int, limited: bool) -> "Steps":
        actuator, position = self.actuator, self._parts.position
        yield from actuator.settle()
        actuator.begin_move(asked=False)
        # Its settings may be wrong yet, and time alone may run against a stop.
        if not (position.counts_from_stop and position.sees_motion):
            self._estimate.forget()
        ended = "time"
        try:
            if not (yield from actuator.jog(direction, run_ms, self._limits if limited else None)):
                ended = "limit"
        except Fault as fault:
            ended = fault.name
        yield from self._come_to_rest()
        self.last_jog = {"ended": ended, "motor_s": actuator.run_ms / 1000, "amps": actuator.amps}

    def _record(
        self, event: str, reason: str, start_deg: float | None, goal_deg: float | None
    ) -> None:
        power, anemometer = self._parts.power, self._parts.anemometer
        readings = {
            "from": start_deg,
            "target": goal_deg,
            "tilt": self._estimate.deg if self._estimate.known else None,
            "motor_s": self.actuator.run_ms / 1000,
            "amps": self.actuator.amps,
            "volts": power.volts if power else None,
            "wind_m_s": anemometer.gust_m_s if anemometer else None,
        }
        self._journal.record(event, reason, readings)
