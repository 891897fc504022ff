"""Judges the true tilt, all the time.

The panel must always be on its way: between where it last stood and an acceptable goal. Unless
something is in its way, it must also get there. While it cannot be steered, it must stay about
where it is. And the motor must not start without a goal.
"""

from world.judges import DAY_MS, HOUR_MS, LONG_AGO_MS, MINUTE_MS, REACTION_MS, SECOND_MS
from world.judges.people import PeopleJudge
from world.judges.reckoning import Reckoning
from world.judges.wishes import STAY, WEATHER_SKIP_MS, Wishes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from world import Data
    from world.site import World

_REVIEW_MS = 500  # how often the wishes are worked out again while nothing changes
_PAST_LIMIT_DEG = 1.0
_MANOEUVRE_DEG = 4  # a trial run, a back-off, or moving off an end stop
_SHORT_RUN_MS = 2500
_SHORT_RUNS = 12  # with nothing changed in between: any more is hunting

# The longest that the motor may stand idle, with the panel off its target and its way clear.
_STOW_IDLE_MS = 30_000  # two measurements of a swaying panel, and the long warning
_STOW_PAUSE_MS = 18_000  # between its runs, if nothing has changed since the last began
_STOW_RETRY_MS = 12 * MINUTE_MS
_IDLE_MS = 90 * MINUTE_MS  # a rest, the safe tilt's wait, and two skips of time
_RETRY_MS = DAY_MS + HOUR_MS

_BREAKDOWNS = {"jam", "motor-open", "motor-reversed", "boot-loop"}


class AngleJudge:
    def __init__(self, site: "World", expected: "Data") -> None:
        """`expected` has the settings, and the tilt for each month and day."""
        self._site = site
        self._motor = site.motor_judge
        self._senses = site.senses
        self.wishes = Wishes(site, expected)
        self.people = PeopleJudge(site, self.wishes)
        self._limits = self.wishes.limits
        self._bounds = self._limits  # wider while a blind run has left the panel outside them
        motor = expected["settings"]["motor"]
        self._slowest_deg_s = min(self._motor.slowest_deg_s, motor["speed_deg_s"])  # true, or set
        journey_ms = int(2500 * site.mount.travel_deg / self._motor.slowest_deg_s)
        self._stowing_ms = journey_ms + 3 * MINUTE_MS
        self._moving_ms = HOUR_MS + (journey_ms + motor["max_run_s"] * 1000) * (
            100 // motor["duty_percent"]
        )
        self._precision_deg = 1.0 if self._senses.sensor == "time" else 0.5
        self._unsteady_deg = self._drift_deg = self._astray_deg = 0.0
        self._goals: list[float | None] = []
        self._targets: list[float] = []
        self._had_target_ms = 0
        self._low_deg = self._high_deg = site.mount.tilt_deg  # the way that the panel may be on
        self._pinned_deg: float | None = None  # where it stood when it could no longer be steered
        self._reckoning = Reckoning(site, self._moving_ms) if self._senses.has_only_time else None
        self._margin_deg = self._past_limit_deg = self._run_limit_ms = 0.0
        self._unreviewed_ms = self._goals_ms = self._steady_ms = self._idle_ms = 0
        self._short_runs = 0
        self._backoff_ms = 0  # for how long the controller may still be waiting to retry
        self._stow_has_failed = self._stow_goes_on = self._is_off = False
        self._swayed_ms = LONG_AGO_MS
        self.max_error_deg = 0.0
        # Time in all and under a fault or weather. Of each: all, held only to a bound, unjudged.
        self.tally_ms = [[0, 0, 0], [0, 0, 0]]
        self.review()

    def error_deg(self) -> float:
        tilt_deg = self._site.mount.tilt_deg
        targets = self._targets or [self.wishes.calendar.due_deg()]
        return min(abs(target_deg - tilt_deg) for target_deg in targets)

    def longest_skip_ms(self) -> int:
        """How far time may jump without the firmware looking late."""
        if self.wishes.must_stow and self._idle_ms:
            return MINUTE_MS
        if self.wishes.may_be_held():
            return WEATHER_SKIP_MS
        is_off = self._is_off or (self._reckoning and not self._reckoning.has_arrived)
        return HOUR_MS // 2 if is_off or len(self._goals) > len(self._targets) else 6 * HOUR_MS

    def told(self, command: "Data") -> None:
        """What a host is about to send, or has had answered: see `Wishes.told`."""
        self.review()
        self.wishes.told(command)
        self._motor.forgive()
        self.people.interrupt()
        if command["do"] == "clear":
            self._senses.believe_slip()
        elif command["do"] == "commit":
            self._site.restart_program(was_moving=False)
        self.changed()

    def remote(self, tilt_deg: float | None, hold_s: int, sure: bool = True) -> None:
        """A command from the network has been delivered. A tilt of None ends the one before."""
        self.review()
        self.wishes.remote(tilt_deg, hold_s, sure)
        self.changed()

    def restarted(self, forgot: bool, was_moving: bool) -> None:
        if self._reckoning:
            self._reckoning.restarted(forgot or was_moving)
        self.wishes.restarted(forgot)
        self.people.restarted()
        self._idle_ms = 0
        if forgot:
            self._backoff_ms = _RETRY_MS
        self.changed()

    def changed(self) -> None:
        """Call `review` before a change in the world, and this after it."""
        self._short_runs = self._steady_ms = 0
        self._stow_goes_on = False
        self.review()

    def run_began(self) -> None:
        site, motor, wishes = self._site, self._motor, self.wishes
        self.review()
        self.people.run_began()
        self._stow_goes_on = wishes.must_stow and "motor-slow" in site.conditions
        self._idle_ms = 0
        if site.now_ms - self._had_target_ms > SECOND_MS:
            site.violation(wishes.rule, "the motor started when the mount had to stay still")
        going_on = site.now_ms - motor.ended_ms < 2 * REACTION_MS  # the same move, correcting
        if wishes.must_save_power and not going_on:
            site.violation(7, "a scheduled move was made on a low battery")
        if site.now_ms - motor.ended_ms > DAY_MS // 2:  # a daily retry
            self._short_runs = 0
        self._short_runs += motor.run_ms < _SHORT_RUN_MS and not site.button()
        if self._short_runs > _SHORT_RUNS and not self._backoff_ms:
            site.violation(7, "the mount hunted")
        tilt_deg = site.mount.tilt_deg
        distance_deg = max(self._high_deg - tilt_deg, tilt_deg - self._low_deg) + self._margin_deg
        if self._senses.counts or site.button():
            distance_deg = site.mount.travel_deg * (8 / 2.5 if wishes.may_stow() else 1.1)
        elif wishes.may_stow() or self._backoff_ms:  # a later run has the limit of the first
            distance_deg = max(distance_deg, self._limits[1] - self._limits[0] + self._margin_deg)
        self._run_limit_ms = 2500 * distance_deg / self._slowest_deg_s + 7000

    def watch(self, step_ms: int) -> None:
        self._unreviewed_ms += step_ms
        if self._unreviewed_ms >= _REVIEW_MS:
            self.review()
        self.people.watch(step_ms)
        if self._reckoning:
            self._reckoning.watch(step_ms)
        if self._site.mount.drive:
            self._watch_run()

    def review(self) -> None:
        """Judge the time since the last review, in which the world's conditions stood still."""
        site, wishes, senses = self._site, self.wishes, self._senses
        step_ms, self._unreviewed_ms = self._unreviewed_ms, 0
        wishes.update(step_ms)
        if wishes.goals != self._goals:
            self._take_goals(wishes.goals)
        else:
            self._goals_ms += step_ms
            self._steady_ms += step_ms * site.in_control
        if self._targets:
            self._had_target_ms = site.now_ms
        hindered = self._weigh_hindrances(step_ms)
        tolerance_deg = self._tolerance_deg()
        tilt_deg, error_deg = site.mount.tilt_deg, self.error_deg()
        arrived = bool(self._targets) and error_deg <= tolerance_deg
        self._is_off = not (arrived or STAY in self._goals)
        if not site.mount.drive:
            self._judge_rest(step_ms, hindered, error_deg)
        before_deg = self._margin_deg
        owes_trial = self._motor.failed_ms > max(self._motor.ended_ms - MINUTE_MS, LONG_AGO_MS)
        manoeuvring = self._backoff_ms or owes_trial or not site.is_calibrated
        astray_deg = senses.astray_deg()
        self._past_limit_deg = _PAST_LIMIT_DEG + self._drift_deg + astray_deg
        self._margin_deg = (
            self._past_limit_deg + self._unsteady_deg + _MANOEUVRE_DEG * bool(manoeuvring)
        )
        if senses.counts and site.wiring.has_false_limit():  # homing tries to move off the switch
            self._past_limit_deg += _MANOEUVRE_DEG
        if self._margin_deg < before_deg:  # it was allowed to get to where it is
            self._widen(tilt_deg)
        if astray_deg < self._astray_deg:  # even past a limit, if it ran blind or was misled
            self._bounds = (min(self._limits[0], tilt_deg), max(self._limits[1], tilt_deg))
        self._astray_deg = astray_deg
        if self.people.has_pressed_lately() or not senses.cannot_steer(wishes.may_stow()):
            self._pinned_deg = None
        elif self._pinned_deg is None or self._margin_deg < before_deg:
            self._pinned_deg = tilt_deg
        if self._reckoning:
            self._reckoning.review(step_ms, self._goals)
        self._count(step_ms, tolerance_deg, hindered or bool(self._backoff_ms))

    def _take_goals(self, goals: "list[float | None]") -> None:
        self._goals = goals
        targets = [goal for goal in goals if goal is not STAY]
        if set(targets) != set(self._targets):
            self._goals_ms = self._steady_ms = self._short_runs = self._idle_ms = 0
            self.people.interrupt_back_off()
        self._targets = targets
        for target_deg in targets:
            self._widen(target_deg)

    def _widen(self, tilt_deg: float) -> None:
        self._low_deg = min(self._low_deg, tilt_deg)
        self._high_deg = max(self._high_deg, tilt_deg)

    def _tolerance_deg(self) -> float:
        site, conditions = self._site, self._site.conditions
        if "sway" in conditions:
            self._swayed_ms = site.now_ms
        swaying = site.now_ms - self._swayed_ms < MINUTE_MS
        if self._senses.feels_gravity:
            if swaying:
                self._unsteady_deg = 0.7
            if "temperature" in conditions:
                self._drift_deg = max(self._drift_deg, abs(site.wiring.drift_deg()))
        return self._precision_deg + self._unsteady_deg + self._drift_deg + self._senses.error_deg()

    def _weigh_hindrances(self, step_ms: int) -> bool:
        """Whether something keeps any controller from its goal now. Notes what may follow."""
        site, senses, conditions = self._site, self._senses, self._site.conditions
        stowing = self.wishes.must_stow
        hindered = site.is_misfit or senses.may_refuse or senses.may_doubt_fit()
        ailing = False
        if conditions:
            slipped = bool(site.slip_deg) and senses.feels_gravity
            ailing = senses.is_blind or slipped or "motor-slow" in conditions
            hindered = (
                hindered
                or bool(_BREAKDOWNS & conditions)
                or (senses.is_blind and not senses.can_stow_blind())
                or (ailing and not stowing)
                or site.wiring.has_false_limit()
                or self._is_obstructed()
            )
        failed = self._motor.failed_ms >= site.now_ms - step_ms
        surprised = senses.meets_stop_unawares()
        if hindered or ailing or failed or surprised:
            self._backoff_ms = _RETRY_MS
        elif self._backoff_ms and site.in_control:
            self._backoff_ms = max(0, self._backoff_ms - step_ms)
        if not (self.wishes.may_stow() and site.in_control):
            self._stow_has_failed = False
        elif (
            (hindered and stowing)
            or _BREAKDOWNS & conditions
            or (ailing and not stowing)
            or surprised
        ):
            self._stow_has_failed = True
        return hindered

    def _is_obstructed(self) -> bool:
        lowest_deg, highest_deg = self._site.mount.clear_deg
        if self._senses.counts and lowest_deg > self._site.mount.low_deg - 1:
            return True  # it may have to home
        near_deg = 1 + self._senses.error_deg() + self._drift_deg
        return any(not lowest_deg + near_deg < to < highest_deg - near_deg for to in self._targets)

    def _judge_rest(self, step_ms: int, hindered: bool, error_deg: float) -> None:
        site, stowing = self._site, self.wishes.must_stow
        if self._goals_ms > (self._stowing_ms if stowing else self._moving_ms):
            self.max_error_deg = max(self.max_error_deg, error_deg)
        rests = site.now_ms - self._motor.ended_ms > REACTION_MS
        if rests and self._targets:  # ground that has been gained must not be lost again
            ahead = self._targets + [site.mount.tilt_deg]
            self._low_deg = max(self._low_deg, min(ahead))
            self._high_deg = min(self._high_deg, max(ahead))
        if not self._is_off:
            self._idle_ms = 0
            if rests and not self._backoff_ms:
                self._settle(error_deg)
            return
        if hindered or not site.in_control:
            self._idle_ms = min(self._idle_ms, 1)
            return
        self._idle_ms += step_ms if self._idle_ms else 1  # it may have been due for only an instant
        if stowing:
            allowed_ms = _STOW_PAUSE_MS if self._stow_goes_on else _STOW_IDLE_MS
            if self._idle_ms > (_STOW_RETRY_MS if self._stow_has_failed else allowed_ms):
                site.violation(self.wishes.rule, "the mount was not stowed in high wind")
        elif self._backoff_ms:
            self._idle_ms = 1
        elif self._idle_ms > _IDLE_MS:
            site.violation(self.wishes.rule, "the mount did not go to its angle")

    def _settle(self, error_deg: float) -> None:
        """The panel rests where it should, so its way begins afresh from here."""
        self._low_deg = self._high_deg = self._site.mount.tilt_deg
        self._bounds = self._limits
        for target_deg in self._targets:
            self._widen(target_deg)
        alone = len(set(self._goals)) == 1 and self._targets
        if alone and self._steady_ms > _IDLE_MS and not self._senses.may_refuse:
            self._senses.seen_at_target(error_deg)
            if error_deg < self._precision_deg:
                self._unsteady_deg = 0

    def _way_deg(self) -> tuple[float, float]:
        low_deg, high_deg = self._low_deg - self._margin_deg, self._high_deg + self._margin_deg
        if not self._senses.counts:
            is_lost = self._senses.is_blind and not self._senses.has_last_angle
            return (
                (-180, 180) if is_lost and self.people.has_pressed_lately() else (low_deg, high_deg)
            )
        mount = self._site.mount  # a count may home at any move, and must then move off the stop
        leave_deg = max(2 * _MANOEUVRE_DEG, 2 * mount.full_speed_deg(SECOND_MS, 1))
        high_deg = max(high_deg, mount.low_deg + leave_deg)
        if self._senses.has_lost_count and self.people.has_pressed_lately():
            high_deg = 180  # with no count, a button is stopped only by the end stop
        return -180, high_deg

    def _pin_play_deg(self) -> float:
        return _PAST_LIMIT_DEG + _MANOEUVRE_DEG + self._senses.misled_deg()

    def _has_left_pin(self) -> bool:
        if self._pinned_deg is None:
            return False
        return abs(self._site.mount.tilt_deg - self._pinned_deg) > self._pin_play_deg()

    def _watch_run(self) -> None:
        site, mount = self._site, self._site.mount
        if self._motor.run_ms > self._run_limit_ms:
            site.violation(3, "a move outran its time limit")
        if not mount.velocity:
            return
        attended = site.in_control and not site.troubles.struck  # otherwise, rule 1 bounds it
        if self.wishes.must_be_locked and attended:
            site.violation(6, "the mount moved while it was locked out")
        tilt_deg, heading = mount.tilt_deg, mount.heading()
        if self._has_left_pin():
            self.review()
            if self._has_left_pin():
                site.violation(4, "runs that could not be steered added up")
        if (tilt_deg - (self._high_deg if heading > 0 else self._low_deg)) * heading < 0 and (
            self._limits[0] < tilt_deg < self._limits[1]
        ):
            return
        self.review()
        low_deg, high_deg = self._way_deg()
        if high_deg == 180:
            self._widen(tilt_deg)
        elif heading > 0 or not self._senses.counts:
            if (tilt_deg - self._bounds[heading > 0]) * heading > self._past_limit_deg:
                site.violation(4, "the mount was driven past its limits")
            elif tilt_deg > high_deg if heading > 0 else tilt_deg < low_deg:
                rule = self.wishes.rule if self.wishes.rule != 7 else 11 if site.slip_deg else 4
                site.violation(rule, "the mount was driven away from every acceptable angle")
        else:
            self._widen(tilt_deg)

    def _count(self, step_ms: int, tolerance_deg: float, may_be_late: bool) -> None:
        """Time is unjudged if no tilt between the end stops, and no run, would break a rule."""
        mount = self._site.mount
        bounded = (self._is_off and may_be_late) or tolerance_deg > 2 * self._precision_deg + 1
        unjudged = False
        reckoned = self._reckoning is not None and self._reckoning.has_arrived
        if bounded and self._targets and self._site.is_up and not reckoned:
            low_deg, high_deg = self._way_deg()
            if self._pinned_deg is not None:
                low_deg = max(low_deg, self._pinned_deg - self._pin_play_deg())
                high_deg = min(high_deg, self._pinned_deg + self._pin_play_deg())
            top_deg = mount.low_deg + mount.travel_deg
            anywhere = low_deg <= mount.low_deg and high_deg >= top_deg
            furthest_deg = max(self._targets[0] - mount.low_deg, top_deg - self._targets[0])
            unjudged = anywhere and (self._is_off or tolerance_deg >= furthest_deg)
        for tally in self.tally_ms if self._site.conditions else self.tally_ms[:1]:
            tally[0] += step_ms
            tally[1] += step_ms * bounded
            tally[2] += step_ms * unjudged
