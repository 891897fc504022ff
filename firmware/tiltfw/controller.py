"""Joins the readings to the policy and the policy to the motion, and keeps the books."""

from tiltcore._motor import PASS_MS
from tiltfw import policy
from tiltfw.budget import Budget
from tiltfw.calendar import Calendar
from tiltfw.clock import Clock
from tiltfw.estimate import Estimate
from tiltfw.motion import Motion
from tiltfw.parts import Parts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltcore._wire import Message
    from tiltfw.config import Config
    from tiltfw.journal import Journal
    from tiltfw.options.controls import Controls

_PLANNING_MS = 1
_BUTTONS_MS = 100
_IDLE_MS = 500
_BUTTON_HOLD_S = 3600
_FRESH_PRESS_MS = 500
_PAUSE_STOW_MS = 10_000  # time to get clear; a button that is stuck must not defeat the stow
_MAY_BLOCK_MS = 1000


class Controller:
    def __init__(
        self, config: "Config", state: "Message", journal: "Journal", save: "Callable[[], None]"
    ) -> None:
        """`state` is what `saved` last returned; `save` must store it again, at once."""
        self.settings = config.settings
        self.is_calibrated = config.is_calibrated
        self._journal = journal
        self._save = save
        self.calendar = Calendar(config)
        self.budget = Budget(self.settings["motor"], state.get("budget", {}))
        self.parts = Parts(self.settings, state)
        self.clock = Clock(self.parts.clock_chip, state.get("clock_spoiled", False))
        self.estimate = Estimate(
            self.settings, self.parts.position, state.get("estimate", {}), self.is_calibrated
        )
        self.motion = Motion(self.settings, self.parts, self.estimate, self.budget, journal, save)
        self.motion.fault = state.get("move_fault")
        self.locked: bool = state.get("locked", False)
        self.hold_ms: int = state.get("hold_s", 0) * 1000
        self._hold_ends_s: int | None = state.get("hold_ends_s")  # UTC, from before a reset
        self._held_deg: float | None = state.get("held_deg")
        if self._held_deg is not None and not self.within_limits(self._held_deg):
            self._held_deg = None
        self.mode: str = state.get("mode", "schedule")
        self.goal_deg: float | None = None
        self._untrusted_ms: int | None = None
        self._remote_deg: float | None = None
        self._remote_ms = 0
        self._unsaved = False  # a change that a reset must not forget
        self._followed = 0  # the button that the motor obeys: 1 for up, -1 for down
        self._since_slow_ms = _IDLE_MS

    def saved(self) -> "Message":
        parts, hold_s = self.parts, self.hold_ms // 1000
        utc_s = self.clock.utc_s if self.clock.trusted else None
        return {
            "budget": self.budget.saved(),
            "estimate": self.estimate.saved(),
            "move_fault": self.motion.fault,
            "clock_spoiled": self.clock.spoiled,
            "mode": self.mode,
            "locked": self.locked,
            "hold_s": hold_s,
            "hold_ends_s": utc_s + hold_s if utc_s and hold_s else self._hold_ends_s,
            "held_deg": self._held_deg,
            "wind": bool(parts.wind and parts.wind.active),
            "snow": bool(parts.snow and parts.snow.active),
            # In whole hours, so that a breeze does not wear the flash.
            "still_minutes": parts.anemometer.still_ms // 3_600_000 * 60 if parts.anemometer else 0,
        }

    def wait_ms(self) -> int:
        """How long the control loop may sleep."""
        if self.motion.activity and not self.motion.actuator.resting:
            return PASS_MS
        if self.calendar.planner:
            return _PLANNING_MS
        return _BUTTONS_MS if self.parts.controls else _IDLE_MS

    def may_block_ms(self) -> int:
        """How long a call may block now, with no move under way or about to start."""
        motion = self.motion
        if motion.activity:
            return _MAY_BLOCK_MS if motion.actuator.resting else 0
        waits = motion.retry_in_ms() > _MAY_BLOCK_MS or self._is_postponed()
        hindered = self.estimate.fault and self.mode != "wind"
        return _MAY_BLOCK_MS if waits or hindered or not motion.is_pending(self.goal_deg) else 0

    def step(self, elapsed_ms: int, uptime_s: int, faulted: bool) -> None:
        parts, controls = self.parts, self.parts.controls
        if self.hold_ms:
            self.hold_ms = max(0, self.hold_ms - elapsed_ms)
        if self._remote_ms:
            self._remote_ms = max(0, self._remote_ms - elapsed_ms)
        if not parts.motor.running:
            self.calendar.plan_a_little()
        if controls:
            controls.read(elapsed_ms)
            if controls.pressed:
                self._unsaved = self._unsaved or self._held_deg is not None
                self._held_deg = self._hold_ends_s = None
                self.hold_ms = _BUTTON_HOLD_S * 1000
        self._since_slow_ms += elapsed_ms
        if self._since_slow_ms >= _IDLE_MS:
            self._read_surroundings(self._since_slow_ms, uptime_s)
            self._since_slow_ms = 0
        if controls or not self._since_slow_ms:
            self.decide()
        if controls:
            self._follow_buttons(controls.pressed if self.mode == "manual" else 0, controls)
        self.motion.step(elapsed_ms, self.mode, self.goal_deg, self._is_postponed())
        if controls:
            controls.show(elapsed_ms, self.motion.actuator.warning, parts.motor.running, faulted)

    def decide(self) -> None:
        """Ask the policy again."""
        parts, before_deg = self.parts, self.goal_deg
        mode, self.goal_deg = policy.choose(
            self.settings,
            locked=self.locked or bool(parts.controls and parts.controls.locked),
            windy=bool(parts.wind and parts.wind.active),
            held=self.hold_ms > 0,
            held_deg=self._held_deg,
            remote_deg=self._remote_deg if self._remote_ms else None,
            snowing=bool(parts.snow and parts.snow.active),
            untrusted_ms=self._untrusted_ms,
            scheduled_deg=self.calendar.tilt_deg,
        )
        if mode == "wind" and self._is_pressed_against(self.goal_deg):
            self.goal_deg = None
        if mode != self.mode:
            if self.mode == "locked":
                self.motion.actuator.warn_longer()
            self.mode = mode
            if self.goal_deg is None or self.goal_deg != before_deg:
                self.motion.change_course(self.goal_deg)  # before the flash can take its time
            gust_m_s = parts.anemometer.gust_m_s if parts.anemometer else None
            if self._journal.record("mode", mode, {"target": self.goal_deg, "wind_m_s": gust_m_s}):
                self._save()

    def hold(self, tilt_deg: float | None, hold_s: int) -> None:
        """Go to a tilt, or stay still if it is None, and keep the schedule off for a time."""
        self._held_deg = tilt_deg
        self.hold_ms = hold_s * 1000
        self._hold_ends_s = None
        self.decide()
        if self.goal_deg is None:
            self.motion.halt()

    def remote(self, tilt_deg: float | None, hold_s: int) -> None:
        """A tilt from the network, or None to end one. It is not saved, so a reset ends it too."""
        self._remote_deg = tilt_deg
        self._remote_ms = hold_s * 1000
        self.decide()

    def clear(self) -> None:
        """A person has dealt with the faults."""
        self.budget.forgive()
        self.motion.fault = None
        self.estimate.accept_reading()
        if self.parts.anemometer:
            self.parts.anemometer.forgive()

    def within_limits(self, tilt_deg: float) -> bool:
        mount = self.settings["mount"]
        return bool(mount["min_tilt"] <= tilt_deg <= mount["max_tilt"])

    def set_clock(self, utc_s: int, uptime_s: int) -> None:
        """Raises OSError if the chip does not answer."""
        self.clock.set(utc_s, uptime_s)
        self._journal.set_time(utc_s, uptime_s)
        self._journal.record("clock", "set")
        self.calendar.follow(None)
        self._follow_clock(0)

    def faults(self) -> list[str]:
        """What is wrong now, the gravest first."""
        power, anemometer = self.parts.power, self.parts.anemometer
        sensor_fault, controls = self.estimate.fault, self.parts.controls
        found = (
            self.parts.motor.is_inverted and "relay-polarity",
            sensor_fault,
            self.motion.fault != sensor_fault and self.motion.fault,
            self.clock.fault,
            self.calendar.invalid and "schedule-invalid",
            anemometer and anemometer.fault,
            controls and controls.stuck and "button-stuck",
            power and power.lost and "power-monitor-lost",
            power and power.low and "low-battery",
        )
        return [name for name in found if isinstance(name, str)]

    def _is_postponed(self) -> bool:
        power = self.parts.power
        saving = power is not None and power.low and self.mode in ("schedule", "safe")
        return saving or self.parts.motor.is_inverted

    def _is_pressed_against(self, goal_deg: float | None) -> bool:
        controls = self.parts.controls
        if not (controls and controls.pressed and controls.pressed_ms < _PAUSE_STOW_MS):
            return False
        return goal_deg is not None and controls.pressed * (goal_deg - self.estimate.deg) < 0

    def _follow_buttons(self, pressed: int, controls: "Controls") -> None:
        if pressed == self._followed or self.parts.motor.is_inverted:
            return
        self._followed = pressed
        if pressed:
            self.motion.press(pressed, controls.pressed_ms < _FRESH_PRESS_MS)
        else:
            self.motion.halt()

    def _follow_clock(self, elapsed_ms: int) -> None:
        utc_s = self.clock.utc_s if self.clock.trusted else None
        self.calendar.follow(utc_s)
        if self.clock.fault or self.calendar.invalid:
            so_far_ms = 0 if self._untrusted_ms is None else self._untrusted_ms + elapsed_ms
            self._untrusted_ms = min(so_far_ms, policy.SAFE_AFTER_MS)
        else:
            self._untrusted_ms = None
        if utc_s and self._hold_ends_s:  # a hold runs out during a power cut too
            self.hold_ms = max(0, min(self.hold_ms, 1000 * (self._hold_ends_s - utc_s)))
            self._hold_ends_s = None

    def _read_surroundings(self, elapsed_ms: int, uptime_s: int) -> None:
        parts, clock = self.parts, self.clock
        if not parts.motor.running:
            if parts.bus.suspect:
                parts.bus.recover()
            if parts.power:
                parts.power.update_at_rest()
        was_spoiled = clock.spoiled
        corrected = clock.update(uptime_s)
        self._journal.set_time(clock.utc_s, uptime_s)
        if corrected:
            self._journal.record("clock", "corrected")
        if clock.spoiled != was_spoiled:
            self._save()
        self._follow_clock(elapsed_ms)
        was_stormy = parts.wind and parts.wind.active, parts.snow and parts.snow.active
        if parts.wind:
            cups = parts.anemometer
            gusty = cups is not None and cups.asks_for_stow(elapsed_ms, parts.wind.active)
            parts.wind.update(elapsed_ms, gusty)
        if parts.snow:
            parts.snow.update(elapsed_ms)
        stormy = parts.wind and parts.wind.active, parts.snow and parts.snow.active
        self._unsaved = self._unsaved or stormy != was_stormy
        if self._unsaved and not parts.motor.running:
            self._unsaved = False
            self._save()
