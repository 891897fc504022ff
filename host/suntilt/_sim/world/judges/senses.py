"""What this build's hardware can know, and how far out the panel may be where it cannot."""

from world.judges import LONG_AGO_MS, MINUTE_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from world import Data
    from world.site import World

_STEEPEST = 1.7  # the most that a linkage and a fast motor can add to a distance
_BLIND_ERROR = 0.6  # of a distance that is run by time, with no sensor
_LOOKING_MS = 15_000  # for a controller to take a measurement, even of a swaying panel
_ATTEMPT_GAP_MS = 15_000  # runs closer together than this are one attempt
_TRIAL_DEG = 4  # a trial run or a back-off, on the fastest part of a linkage
_NEAR_STOP_DEG = 2.5  # a count may take a stall this near an end stop for the stop
_ARRIVAL_DEG = 0.8  # and any sensor, one this near its goal for arriving
_PLAIN_SLIP_DEG = 12  # a smaller one can pass for movement or for drift
_MOTOR_FAULTS = {"jam", "motor-open", "motor-reversed", "motor-slow"}
_FLASH_FAULTS = {"flash-full", "flash-broken"}


class Senses:
    def __init__(self, site: "World", settings: "Data") -> None:
        self._site = site
        rig = site.rig
        self._haste = {  # the share of a run's way that comes from a motor faster than its setting
            heading: 1 - _speed_deg_s(settings, heading) / _speed_deg_s(rig, heading)
            for heading in (1, -1)
        }
        self.sensor: str = rig["position"]["sensor"]
        self.counts = self.sensor in ("pulses", "time")
        self.feels_gravity = not self.counts and self.sensor != "potentiometer"
        self._blinders = set() if self.sensor == "time" else {"sensor-lost", "sensor-frozen"}
        if self.feels_gravity:
            self._blinders |= {"bus-stuck", "bus-shorted"}
        power = rig.get("power", {})
        self._has_ammeter = bool(power.get("ina219"))
        self._jam_amps: float = power.get("max_amps", 0)
        if "running_amps" in power:
            self._jam_amps = min(self._jam_amps, 1.5 * power["running_amps"] + 0.2)
        felt = self._has_ammeter or "limit_switches" in rig
        self.has_only_time = self.sensor == "time" and not felt
        self.is_blind = False
        self.measures_current = self._has_ammeter

        # How far the controller's own idea of the tilt may be out, through no fault of its own.
        self._unseen_deg = 0.0  # until the panel is seen at its target again
        self._blind_deg = 0.0  # until the sensor is back
        self._fooled_deg = 0.0  # for good
        self._astray_deg = 0.0  # the furthest that one misled attempt has gone
        self._attempt_deg = 0.0
        self._wander_deg = 0.0  # blind runs there and back cancel only at the set speeds
        self._cut_deg = 0.0
        self.may_refuse = False  # it has fair reason to wait for a person
        self.has_last_angle = False
        self.has_lost_count = self.counts
        self._is_vague = True  # the controller has not seen the panel since it last moved unseen
        self._new_slip_deg = 0.0
        self._looked_ms = 0
        self._healthy_deg = 0.0
        self._has_reversed = False
        self._has_touched_stop = False
        self._flash_failed_ms = LONG_AGO_MS
        self._ran_unsaved = False
        self._unsaved_by: set[str] = set()  # the flash's faults during that run
        self._forgot_run = False  # so the next one is part of the same attempt

    def error_deg(self) -> float:
        """How far from its target the panel may rest, on top of the sensor's own precision."""
        blind_deg = self._blind_deg + (self._cut_deg + self._astray_deg) * self.is_blind
        return self._unseen_deg + self._fooled_deg + blind_deg

    def astray_deg(self) -> float:
        """How far off its way the panel may be. Retries do not add to it."""
        return self.error_deg() + self.misled_deg()

    def misled_deg(self) -> float:
        """How far one attempt has taken the panel before it could be seen to go wrong."""
        return self._astray_deg and self._astray_deg + _TRIAL_DEG + abs(self._wander_deg)

    def shows_stall(self) -> bool:
        """Whether a stalled motor draws enough current to be told from a free one."""
        return self.measures_current and self._site.mount.stall_amps() > 1.05 * self._jam_amps

    def sees_fault(self, may_run_blind: bool) -> bool:
        """Whether the run is meeting a fault that this hardware can notice."""
        conditions, mount = self._site.conditions, self._site.mount
        sees_motion = self.sensor != "time" and not self.is_blind
        if mount.is_stalled():
            return sees_motion or self.shows_stall() or (self.is_blind and not may_run_blind)
        if "motor-open" in conditions and (sees_motion or self.measures_current):
            return True
        if self.is_blind:
            return not may_run_blind
        return "motor-reversed" in conditions and not self.counts

    def meets_stop_unawares(self) -> bool:
        """Whether the motor has met an end stop, blind or with a spoiled count. That is a fault."""
        mount = self._site.mount
        is_misled = self.is_blind or (self.counts and self.error_deg() > _NEAR_STOP_DEG)
        return is_misled and bool(mount.drive) and mount.is_open_circuit()

    def can_stow_blind(self) -> bool:
        """A sensor that only stands still is told from a jam by the current, or not at all."""
        conditions = self._site.conditions
        plain = self.feels_gravity or (not self.counts and "sensor-lost" in conditions)
        turning = self.measures_current and "motor-slow" not in conditions
        return self.has_last_angle and (plain or turning)

    def cannot_steer(self, may_run_blind: bool) -> bool:
        """Whether every run must now fail, so that the panel should stay about where it is."""
        conditions = self._site.conditions
        if "jam" in conditions or "motor-open" in conditions:
            return True
        if self.is_blind:
            return not may_run_blind
        if self.may_doubt_fit():
            return True
        return "motor-reversed" in conditions and not (self.counts or self._site.is_misfit)

    def may_doubt_fit(self) -> bool:
        """Rule 11 keeps a board still if its sensor is unproven, and reads outside the limits."""
        site = self._site
        if self.counts or site.is_calibrated or self._healthy_deg > 3:
            return False
        limits, play_deg = site.rig["mount"], 0.5 - abs(site.wiring.drift_deg())
        tilt_deg = site.mount.tilt_deg
        return not limits["min_tilt"] - play_deg < tilt_deg < limits["max_tilt"] + play_deg

    def is_forgetful(self) -> bool:
        """Whether the flash may have missed what the controller last tried to save."""
        failing = bool(_FLASH_FAULTS & self._site.conditions)
        return failing or self._site.controlled_ms - self._flash_failed_ms < 3 * MINUTE_MS

    def condition_changed(self, name: str) -> None:
        site, conditions = self._site, self._site.conditions
        self.is_blind = bool(self._blinders & conditions)
        self.measures_current = self._has_ammeter and not (
            {"power-monitor-lost", "bus-stuck", "bus-shorted"} & conditions
        )
        if name in _FLASH_FAULTS:
            self._flash_failed_ms = site.controlled_ms
        if name in self._blinders:
            self._looked_ms = 0
        stops = name in self._blinders or name in _MOTOR_FAULTS or name.endswith("switch-wire")
        if (stops or name == "obstruction") and self.counts and name not in conditions:
            motor = site.motor_judge
            if site.mount.drive or site.now_ms - motor.ended_ms < 3000:
                self._take_for_low_stop()  # it let go just as the count was checking for the stop
        if name.startswith("button") and self._new_slip_deg:
            self.believe_slip()  # a button is obeyed at once, with no time for a measurement
        if name.endswith("switch-wire"):
            limit_deg = site.rig["mount"]["min_tilt" if name.startswith("low") else "max_tilt"]
            if site.mount.drive or abs(site.mount.tilt_deg - limit_deg) < 2 * _ARRIVAL_DEG:
                self._allow(_ARRIVAL_DEG)
        if name == "low-switch-wire" and self.counts:
            self._allow(_STEEPEST * site.mount.past_switch_deg)

    def slipped(self, by_deg: float) -> None:
        if not self.feels_gravity:
            return
        self._new_slip_deg += abs(by_deg)
        self._looked_ms = 0
        if abs(by_deg) < _PLAIN_SLIP_DEG or self._is_vague:
            self.believe_slip()
        elif self._site.now_ms - self._site.motor_judge.ended_ms < _LOOKING_MS or (
            self._site.mount.drive
        ):
            self._allow(_TRIAL_DEG)  # how far it had moved is lost in the jump

    def believe_slip(self) -> None:
        """The controller could not tell the slip from movement, or a person told it not to."""
        slip_deg = max(self._new_slip_deg, abs(self._site.slip_deg) * self.feels_gravity)
        self._new_slip_deg = 0
        if slip_deg:
            self._fooled_deg += slip_deg
            self.may_refuse = True

    def restarted(self, forgot: bool, was_moving: bool) -> None:
        mount = self._site.mount
        self._looked_ms = 0
        if was_moving:
            self._become_vague()
            self._cut_deg = mount.travel_deg
            self.has_lost_count = self.counts
            if self.counts and self.is_blind:  # cut before it could tell, and so it homes again
                self._forgot_run = True
            if self.counts and self._site.wiring.has_false_limit():
                self._unseen_deg += _TRIAL_DEG  # it may have been cut before it left the switch
        if forgot:
            self._forgot_run = self._forgot_run or was_moving
            if was_moving and self.is_blind and not self.counts:
                self.may_refuse = True  # the way that it went unseen will look like a slip
            self.believe_slip()
            self._become_vague()
            self.has_last_angle = False
            self._healthy_deg = 0
            self.has_lost_count = self.counts
            still_fails = self._unsaved_by and self._unsaved_by <= self._site.conditions
            if self._ran_unsaved and not still_fails:
                self._fooled_deg = mount.travel_deg  # an old position, on a flash that now works
                self.may_refuse = True

    def run_began(self) -> None:
        site = self._site
        if site.now_ms - site.motor_judge.ended_ms > _ATTEMPT_GAP_MS and not self._forgot_run:
            self._attempt_deg = 0
        self._forgot_run = False
        self._ran_unsaved = self.is_forgetful()
        self._unsaved_by = _FLASH_FAULTS & site.conditions

    def watch_run(self, step_ms: int, moved_deg: float, may_run_blind: bool) -> None:
        site, mount, conditions = self._site, self._site.mount, self._site.conditions
        unattended = site.troubles.struck or not site.is_up
        stalled = mount.is_stalled()
        if not (stalled or unattended or self.is_blind or site.is_misfit) and not (
            conditions and _MOTOR_FAULTS & conditions
        ):
            self._watch_healthy_run(moved_deg)
            return
        self._has_touched_stop = False
        reverse = "motor-reversed" in conditions
        meant_deg = mount.full_speed_deg(step_ms) * (-1 if reverse else 1)
        missed_deg = _STEEPEST * abs(meant_deg - moved_deg)
        # A stall in the last degree, or beside a counted stop, may be taken for arriving.
        self._allow(_NEAR_STOP_DEG if self.counts else _ARRIVAL_DEG)
        if reverse:
            self.has_last_angle = False
            self._has_reversed = True
            self._healthy_deg = 0
            if not self.counts and site.wiring.has_false_limit():
                self.may_refuse = True  # only more runs past the switch could show the wires mended
        if self.is_blind:
            self._become_vague()
        if self.is_blind and may_run_blind:
            faulty = stalled or _MOTOR_FAULTS & conditions
            error_deg = _BLIND_ERROR * abs(meant_deg) + (missed_deg if faulty else 0)
            if self.counts:
                self._unseen_deg += error_deg
            else:
                self._blind_deg += error_deg
        else:
            if self.counts and not unattended and (reverse or self._is_deaf(stalled)):
                self._unseen_deg += missed_deg
                on_switch = mount.is_on_switch(-1) or mount.is_on_switch(1)
                if on_switch and "limit_switches" in site.rig:
                    self.may_refuse = True  # the switch seems to be stuck
            if unattended or self.is_blind or site.is_misfit or (reverse and not self.counts):
                self._attempt_deg += abs(moved_deg)
                self._wander_deg += moved_deg * self._haste[mount.heading()] * self.is_blind
                self._astray_deg = max(self._astray_deg, self._attempt_deg)
        if self.counts:
            if self.is_blind or self.sensor == "time":
                self._allow(self._astray_deg + mount.full_speed_deg(2500, 1) * _STEEPEST)
            if stalled and self.has_lost_count and mount.heading() < 0 and self._is_numb():
                self._take_for_low_stop()
            if reverse and mount.heading() > 0 and mount.is_on_switch(1):
                self._take_for_low_stop()
            if self.is_blind or reverse or "jam" in conditions or "motor-open" in conditions:
                self.has_lost_count = True

    def watch(self, step_ms: int) -> None:
        site = self._site
        if self._looked_ms > _LOOKING_MS or self.is_blind or not site.in_control:
            return
        if not site.mount.drive:
            self._looked_ms += step_ms
        if self._looked_ms > _LOOKING_MS:
            self._is_vague = False
            self._new_slip_deg = 0
            if not self.counts:
                self._blind_deg = self._cut_deg = 0
                vouched = site.is_calibrated and not self._has_reversed
                self.has_last_angle = vouched or self._healthy_deg > 3

    def seen_at_target(self, error_deg: float) -> None:
        """The panel has long rested this near its only target, so the controller knows as much."""
        self._unseen_deg = min(self._unseen_deg, error_deg * (_STEEPEST if self.counts else 1))
        if self._healthy_deg or self.counts or not self._has_reversed:  # else a trial can mislead
            self._astray_deg = self._wander_deg = 0

    def _watch_healthy_run(self, moved_deg: float) -> None:
        mount = self._site.mount
        if not self.counts:
            self._healthy_deg += abs(moved_deg)
            self._looked_ms = min(self._looked_ms, _LOOKING_MS)
        elif mount.heading() < 0:
            self._has_touched_stop = mount.is_on_switch(-1) and not self._site.button()
        elif self._has_touched_stop and mount.tilt_deg > mount.low_deg + 2:
            self._has_touched_stop = self.has_lost_count = False
            self.has_last_angle = True
            self._cut_deg = 0

    def _is_numb(self) -> bool:
        """Whether an obstruction feels just like an end stop."""
        return not self.shows_stall() and "motor-open" not in self._site.conditions

    def _is_deaf(self, stalled: bool) -> bool:
        """Whether time alone is being counted, against a fault that no current shows."""
        if self.sensor != "time":
            return False
        if stalled:
            return not self.shows_stall()
        return not (self.measures_current and "motor-open" in self._site.conditions)

    def _take_for_low_stop(self) -> None:
        mount = self._site.mount
        self._allow(_STEEPEST * (mount.tilt_deg - mount.low_deg))

    def _allow(self, error_deg: float) -> None:
        self._unseen_deg = max(self._unseen_deg, error_deg)

    def _become_vague(self) -> None:
        self._is_vague = True
        self._looked_ms = 0
        if self._new_slip_deg:
            self.believe_slip()


def _speed_deg_s(settings: "Data", heading: int) -> float:
    motor = settings["motor"]
    return float(
        motor.get("speed_deg_s" if heading > 0 else "lowering_deg_s", motor["speed_deg_s"])
    )
