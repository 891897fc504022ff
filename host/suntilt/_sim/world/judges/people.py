"""Judges how the mount treats whoever stands at it: the warning, the buttons and backing off."""

from world.judges import DAY_MS, HOUR_MS, LONG_AGO_MS, MINUTE_MS, SECOND_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from world.judges.wishes import Wishes
    from world.site import World

_WARNING_MS = 3000
_FIRST_WARNING_MS = 10_000
_OBEY_MS = 1000
_STARTING_MS = 3000  # after a reset, before a button can be heard
_SPARE_MS = 5500  # of the duty cycle, which an ordinary move may leave unused
_INRUSH_MS = 500  # in which the current cannot tell a free motor from a stalled one
_NEAR_LIMIT_DEG = 2.5
_BACK_OFF_MS = 30_000  # a swaying panel takes two pushes and their measurements
_BACK_OFF_DEG = 0.7  # of the 2° that are meant, on a slow linkage with little duty left


class PeopleJudge:
    def __init__(self, site: "World", wishes: "Wishes") -> None:
        self._site = site
        self._wishes = wishes
        self._restarted_ms = 0
        self._button = 0
        self._pressed_ms = self._released_ms = LONG_AGO_MS
        self._obey_by_ms: int | None = None
        self._squeezed: tuple[int, float] | None = None  # since when, and at what tilt

    def has_pressed_lately(self) -> bool:
        return bool(self._button) or self._site.now_ms - self._released_ms < SECOND_MS

    def restarted(self) -> None:
        self._restarted_ms = self._site.now_ms
        self.interrupt()

    def interrupt(self) -> None:
        """Something else has taken over, so nothing is owed any more."""
        self._obey_by_ms = self._squeezed = None

    def interrupt_back_off(self) -> None:
        self._squeezed = None

    def condition_changed(self) -> None:
        site, button = self._site, self._site.button()
        self._squeezed = None
        if button == self._button:
            self._obey_by_ms = self._obey_by_ms if self._can_obey(button) else None
            return
        self._released_ms = site.now_ms if self._button else self._released_ms
        self._button = button
        self._obey_by_ms = None
        if button:
            self._pressed_ms = site.now_ms
            if self._can_obey(button):
                self._obey_by_ms = site.now_ms + _OBEY_MS

    def run_began(self) -> None:
        site = self._site
        calm_since_ms = max(site.powered_ms, self._wishes.unlocked_ms)
        if self.has_pressed_lately() and self._pressed_ms > calm_since_ms - SECOND_MS:
            return
        first = (
            site.now_ms - calm_since_ms < MINUTE_MS and site.motor_judge.ended_ms < calm_since_ms
        )
        needed_ms = _FIRST_WARNING_MS if first else _WARNING_MS
        if site.now_ms - max([calm_since_ms] + site.wiring.lamps_dark_ms()) < needed_ms:
            site.violation(12, "the motor started without its warning")

    def run_ended(self, stalled_ms: int, moved_deg: float) -> None:
        site, mount, senses = self._site, self._site.mount, self._site.senses
        noticed_ms = 300.0 if senses.shows_stall() else 1800
        if not senses.shows_stall() and site.motor_judge.may_be_spent(_SPARE_MS):
            noticed_ms = site.motor_judge.notice_ms  # it may have stopped only to cool
        if stalled_ms < noticed_ms or self._squeezed or self.has_pressed_lately():
            return
        sees = not senses.is_blind and (senses.sensor != "time" or senses.shows_stall())
        healthy = not {"jam", "motor-reversed", "motor-slow"} & site.conditions
        ends = list(self._wishes.limits) + [goal for goal in self._wishes.goals if goal is not None]
        near_deg = _NEAR_LIMIT_DEG + senses.error_deg()
        if senses.sensor == "time" and site.now_ms - site.motor_judge.failed_ms < DAY_MS + HOUR_MS:
            moved_deg -= mount.full_speed_deg(_INRUSH_MS, 1)  # or it looks like the same jam again
        if (
            sees
            and healthy
            and moved_deg > 1
            and site.in_control
            and None not in self._wishes.goals  # or it may have been told to stop where it is
            and not (site.wiring.has_false_limit() or site.motor_judge.may_be_spent(3000))
            and all(abs(mount.tilt_deg - end_deg) > near_deg for end_deg in ends)
        ):
            self._squeezed = (site.now_ms, mount.tilt_deg)

    def watch(self, step_ms: int) -> None:
        site, mount = self._site, self._site.mount
        if self._squeezed:
            since_ms, tilt_deg = self._squeezed
            if abs(mount.tilt_deg - tilt_deg) > _BACK_OFF_DEG or site.troubles.struck:
                self._squeezed = None
            elif site.now_ms - since_ms > _BACK_OFF_MS:
                site.violation(13, "the panel did not back off an obstruction")
        if not self._button:
            return
        sent = mount.heading() * (-1 if "motor-reversed" in site.conditions else 1)
        if sent == self._button or site.troubles.struck or not site.in_control:
            self._obey_by_ms = None
        elif self._obey_by_ms is not None and site.now_ms - step_ms >= self._obey_by_ms:
            site.violation(13, "a held button did not move the panel within a second")
        elif sent and site.now_ms - self._pressed_ms > _OBEY_MS and not self._wishes.may_stow():
            site.violation(13, "the panel moved against a held button")

    def _can_obey(self, button: int) -> bool:
        site, wishes = self._site, self._wishes
        room_deg = (wishes.limits[button > 0] - site.mount.tilt_deg) * button
        vague_deg = site.senses.astray_deg() + abs(site.wiring.drift_deg())
        return bool(
            site.in_control
            and site.now_ms - max(self._restarted_ms, wishes.unlocked_ms) > _STARTING_MS
            and not (wishes.may_be_locked or wishes.may_stow() or site.is_misfit)
            and not (site.wiring.has_false_limit() or site.motor_judge.may_be_spent(500))
            and room_deg > _NEAR_LIMIT_DEG + vague_deg
        )
