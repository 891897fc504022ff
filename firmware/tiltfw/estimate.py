"""The one estimate of the tilt, and the one place that decides whether a reading is credible.

`deg` is the best guess, and `slack_deg` is how far the motor may have taken the panel from it
unseen. A reading within the slack is believed. One outside it is a sensor that has slipped: the
jump is kept as `slip_deg`, and is taken off every later reading. With no reading at all, the guess
goes on by running time, less the time in which the current showed that the motor did not turn.
"""

from binascii import crc32

from tiltcore._config import stroke_table
from tiltfw import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from tiltcore._wire import Message
    from tiltfw.position import Position

_ANYWHERE_DEG = 180
_KNOWN_DEG = 2  # a count with more slack than this must be homed
_FASTEST = 1.8  # times the mean speed, on the fastest part of a linkage
_SLOWEST = 0.12  # and less than this is no movement

_MISSES_FORGIVEN = 4
_GOOD_IN_A_ROW = 6  # before a sensor that was lost counts as back
_SAMPLES = 20
_SAMPLES_WHEN_SWAYING = 160
_SWAY_DEG = 1.5  # from the lowest sample to the highest
_SWAY_FORGOTTEN_MS = 86_400_000
_LOOK_AGAIN_DEG = 1

# A larger change with the motor off is a jump. Temperature moves an accelerometer's reading too,
# but slowly, so more is allowed after a time in which nobody watched.
_JUMP_DEG = 2.5
_UNWATCHED_JUMP_DEG = 6
_DRIFT_DEG_PER_MS = 0.25 / 3_600_000
_RUNNING_JUMP_DEG = 4

_JUDGED_DEG = 1  # shorter runs in one direction are judged together
_BACKWARD_DEG = 0.36  # two measurements of a still panel can differ by less
_TELLING_DEG = 0.7  # a sensor that lies across the pivot can show less by noise alone
_UNATTENDED_S = 5  # the longest that the motor can outlive the program


class Estimate:
    def __init__(
        self, settings: "Message", position: "Position", saved: "Message", is_calibrated: bool
    ) -> None:
        """`saved` is what `saved` last returned. It is dropped if it is of other hardware."""
        self._position = position
        self._limits = (settings["mount"]["min_tilt"], settings["mount"]["max_tilt"])
        self._hardware = _fingerprint(settings)
        if saved.get("hardware", self._hardware) != self._hardware:
            saved = {}
        self.deg: float = saved.get("deg", sum(self._limits) / 2)
        self.slack_deg: float = saved.get("slack", _ANYWHERE_DEG)
        self.slip_deg: float = saved.get("slip", 0)
        # Whether the sensor is known to lie as the settings say.
        self.fitted: bool = saved.get("fitted", is_calibrated or position.counts_from_stop)
        # Whether the latest run did what it should have. If not, a trial run comes next.
        self.proven: bool = saved.get("proven", self.fitted)
        # The driving that has not been accounted for since then, with its sign.
        self.astray_deg: float = saved.get("astray", 0)
        # Where the motor began to run the wrong way, if it has not run the right way since.
        self._reversed_at_deg: float | None = saved.get("reversed_at")
        self.pace: float = saved.get("pace", 1)  # the speed that was seen, over the set one
        self._silent_at_deg: float | None = saved.get("silent")
        if position.counts_from_stop:
            if "stroke" in saved:  # from firmware 0.1
                self.deg, self.slack_deg = stroke_table(settings).tilt_deg(saved["stroke"]), 0
            position.place(self.deg)
            if self.silent:
                self._silent_at_deg = self.deg
        self.measured = False
        self.verdict: str | None = None  # what was wrong with the run before the last measurement
        self.noise_deg = 0.0  # the scatter of the samples while the motor runs
        self.sway_deg = 0.0  # either way, during the latest measurement
        self.raw: list[float] = []  # the mean raw reading of the latest measurement
        self._sensor_fault: str | None = None
        self._reading_deg = self.deg
        self._misses = self._good = 0
        self._unwatched_ms = _SWAY_FORGOTTEN_MS
        # The leg is the runs in one direction since the last verdict. It has no start if the
        # sensor missed a part of it. One that a reset cut is judged at the first measurement.
        self.direction: int = saved.get("direction", 0)
        self._start_deg: float | None = saved.get("start")
        self._is_cut = self._start_deg is not None
        self._driven_deg = _JUDGED_DEG if self._is_cut else 0.0
        self._unseen_deg = 0.0  # of that, what a sensor that shows no life has not confirmed
        self._reach_deg = self._overrun_deg = 0.0
        self._has_run = False  # since the last measurement

    def saved(self) -> "Message":
        """While the motor runs, it allows for wherever a reset may leave the panel."""
        halfway_deg = self.deg + self._reach_deg / 2  # homing may be given many whole travels
        saved = {
            "hardware": self._hardware,
            "deg": round(min(max(halfway_deg, -_ANYWHERE_DEG), _ANYWHERE_DEG), 2),
            "slack": round(self.slack_deg + abs(self._reach_deg) / 2 + self._overrun_deg, 1),
            "slip": round(self.slip_deg, 2),
            "fitted": self.fitted,
            "proven": self.proven,
            "astray": round(self.astray_deg, 1),
            "reversed_at": self._reversed_at_deg,
            "pace": round(self.pace, 2),
            "silent": self._silent_at_deg,
        }
        if self._overrun_deg and not self._position.counts_from_stop:
            saved.update({"direction": self.direction, "start": self._start_deg})
        return saved

    @property
    def silent(self) -> bool:
        """Whether the sensor stood still while the motor turned, and has not stirred since."""
        return self._silent_at_deg is not None

    @property
    def is_reversed(self) -> bool:
        return self._reversed_at_deg is not None

    @property
    def blind(self) -> bool:
        """Whether the latest samples were all missing or incredible."""
        return self._misses > _MISSES_FORGIVEN

    @property
    def fault(self) -> str | None:
        if self._sensor_fault:
            return self._sensor_fault
        return "sensor-frozen" if self.silent else "tilt-jump" if self.slip_deg else None

    @property
    def known(self) -> bool:
        return self.measured and (
            self.slack_deg <= _KNOWN_DEG or not self._position.counts_from_stop
        )

    @property
    def has_last_angle(self) -> bool:
        """Whether there is an angle, and a direction, to reckon from without the sensor."""
        return self.fitted and self.slack_deg < _ANYWHERE_DEG and not self.is_reversed

    def is_within_limits(self) -> bool:
        return bool(self._limits[0] - 1 <= self.deg <= self._limits[1] + 1)

    def forget(self) -> None:
        """The panel may be anywhere, and the next reading is believed."""
        self.slack_deg = _ANYWHERE_DEG

    def accept_reading(self) -> None:
        """A person has looked at a jump. The sensor must now prove itself as a new one would."""
        if self.slip_deg:
            self.deg += self.slip_deg
            if self._reversed_at_deg is not None:
                self._reversed_at_deg += self.slip_deg
            self.slip_deg = 0
            self.fitted = self.proven = False

    def place(self, tilt_deg: float) -> None:
        """A count has been checked against an end stop."""
        self._position.place(tilt_deg)
        self.deg = tilt_deg
        self.slack_deg = self.astray_deg = 0
        self._start_deg = None
        self.proven = True

    def watch(self, elapsed_ms: int) -> bool:
        """Take one sample of the resting panel. True if that calls for a measurement."""
        reading_deg = self._sample()
        self._unwatched_ms = min(self._unwatched_ms + elapsed_ms, _SWAY_FORGOTTEN_MS)
        if not self.measured:
            return not (self._sensor_fault or self.silent)
        if reading_deg is None:
            return False
        if abs(reading_deg - self.deg) > _LOOK_AGAIN_DEG + self.sway_deg:
            return True
        self._unwatched_ms = 0
        if self.sway_deg:
            self.sway_deg = max(0, self.sway_deg - 2 * elapsed_ms / _SWAY_FORGOTTEN_MS)
        return False

    def begin_run(self, direction: int, speed_deg_s: float, reach_deg: float) -> None:
        """`reach_deg` is how far the run may go before the estimate is next saved."""
        if direction != self.direction or self._start_deg is None:
            self.direction = direction
            self._start_deg = self.deg if self.measured else None
            self._driven_deg = self._unseen_deg = 0
        self._has_run, self._is_cut = True, False
        self._overrun_deg = _FASTEST * _UNATTENDED_S * speed_deg_s
        self._reach_deg = direction * reach_deg

    def end_run(self) -> None:
        self._reach_deg = self._overrun_deg = 0

    def end_leg(self) -> None:
        """A run has failed. The fault may be mended before the next, so that is judged alone."""
        self._start_deg = None

    def follow(self, step_deg: float) -> None:
        """Take one sample while the panel moves. `step_deg` is what the motor should have added."""
        reading_deg = self._sample(
            _RUNNING_JUMP_DEG + 3 * self.noise_deg + _FASTEST * self._unseen_deg
        )
        self._driven_deg += abs(step_deg)
        if reading_deg is None:
            self.deg += step_deg * self.pace
            if self.blind and not self._position.shows_life:  # it may come back frozen
                self.proven = False
            if self.slack_deg < _ANYWHERE_DEG:  # the motor may even be turning the wrong way
                slack_deg = self.slack_deg + (1 + _FASTEST) * abs(step_deg)
                self.slack_deg = min(slack_deg, _ANYWHERE_DEG - 1)
            return
        surprise_deg = reading_deg - self.deg
        change_deg = surprise_deg * self._position.weight
        self.deg += change_deg
        if not self._position.shows_life:
            seen_deg = change_deg * self.direction / _SLOWEST
            self._unseen_deg = max(0, self._unseen_deg + abs(step_deg) - seen_deg)
        elif step_deg:
            self.noise_deg += (abs(surprise_deg) - self.noise_deg) / 10

    def stood_still(self, driven_deg: float) -> None:
        """The current shows that the motor did not turn for the last of its run."""
        self._driven_deg -= abs(driven_deg)
        self._unseen_deg = max(0, self._unseen_deg - abs(driven_deg))
        if self.blind:
            self.deg -= driven_deg * self.pace
        elif not self._position.sees_motion:
            self.slack_deg += 0.3
            self._position.take_back(driven_deg)

    def stalled(self, turning: bool) -> None:
        """The sensor showed no progress. `turning` is true if the current showed a free motor."""
        if self._position.shows_life:
            return  # so the panel really stood still
        if self.verdict is None:  # the leg as a whole gained ground, but not its last part
            self._disagree(self._unseen_deg)
        if turning:
            self._silent_at_deg = self._reading_deg
            self.deg += self.astray_deg
            self.slack_deg += _FASTEST * abs(self.astray_deg)
            self._misses = _MISSES_FORGIVEN + 1
            self.measured = False

    def measure(self) -> "Generator[None, None, None]":
        """Average the resting panel's tilt, a sample a step, for longer if it sways.

        The raw mean is taken even from a sensor that gives no tilt: calibration needs it.
        """
        count = taken = 0
        total_deg, lowest_deg, highest_deg = 0.0, 360.0, -360.0
        raw: list[float] = []
        wanted = 1 if self._position.counts_from_stop else _SAMPLES
        while taken < wanted:
            yield
            taken += 1
            reading_deg = self._sample()
            reading = self._position.raw()
            if len(reading) != len(raw):
                raw = reading
            for index, value in enumerate(reading):
                raw[index] += (value - raw[index]) / taken
            if reading_deg is not None:
                count += 1
                total_deg += reading_deg
                lowest_deg = min(lowest_deg, reading_deg)
                highest_deg = max(highest_deg, reading_deg)
                if highest_deg - lowest_deg > _SWAY_DEG:
                    wanted = _SAMPLES_WHEN_SWAYING
        self.raw = raw
        self.verdict = None
        swayed = wanted == _SAMPLES_WHEN_SWAYING
        self.sway_deg = min((highest_deg - lowest_deg) / 2, _JUMP_DEG) if swayed else 0
        self.measured = not self.blind and count * 2 > taken
        if self.measured:
            self._weigh(total_deg / count)
            self._judge_leg()

    def _sample(self, credible_deg: float = 360) -> float | None:
        """The sensor's tilt. None if it has none, or if it is further out than is credible."""
        try:
            reading_deg = self._position.sample()
            fault = None
        except Fault as error:
            reading_deg, fault = None, error.name
        self._good = 0 if fault else min(self._good + 1, _GOOD_IN_A_ROW)
        if reading_deg is not None:
            self._reading_deg = reading_deg
            if self._silent_at_deg is not None and abs(reading_deg - self._silent_at_deg) > 0.3:
                self._silent_at_deg = None
                self._position.place(self.deg)
                return None
            if self._good == _GOOD_IN_A_ROW:
                self._sensor_fault = None
            reading_deg -= self.slip_deg
            if not self.silent and abs(reading_deg - self.deg) <= credible_deg + self.slack_deg:
                self._misses = 0
                return reading_deg
        self._misses = min(self._misses, _MISSES_FORGIVEN) + 1
        if self.blind:
            self._sensor_fault = fault or self._sensor_fault
            self.measured = False
            self._start_deg = None
        return None

    def _weigh(self, reading_deg: float) -> None:
        """Believe a measurement, or put it down to a slipped sensor."""
        if not self._position.counts_from_stop:
            jump_deg = reading_deg - self.deg
            drift_deg = min(_JUMP_DEG + _DRIFT_DEG_PER_MS * self._unwatched_ms, _UNWATCHED_JUMP_DEG)
            unseen_deg = self._unseen_deg + abs(self.astray_deg) * (not self._position.shows_life)
            if self._has_run:
                drift_deg = max(drift_deg, _RUNNING_JUMP_DEG + 2 * self.noise_deg)
            # A sensor that has slipped may slip further, or may have slipped in mid-measurement.
            is_loose = self.slip_deg and not (self._has_run or self.slack_deg or unseen_deg)
            if abs(jump_deg) > drift_deg + self.slack_deg + _FASTEST * unseen_deg or is_loose:
                self.slip_deg += jump_deg
                if abs(self.slip_deg) > _JUMP_DEG:
                    reading_deg = self.deg
                else:  # it is back where it was
                    reading_deg = self.deg + self.slip_deg
                    self.slip_deg = 0
            self._unwatched_ms = 0
            if (self.proven and not self._is_cut) or self._position.shows_life:
                self.slack_deg = 0
        self.deg = reading_deg
        self._has_run = False

    def _judge_leg(self) -> None:
        """Hold what the sensor saw against what the motor was asked to do."""
        driven_deg = self._driven_deg
        if self._start_deg is None or driven_deg < _JUDGED_DEG or not self._position.sees_motion:
            return
        gained_deg = (self.deg - self._start_deg) * self.direction
        if not self.fitted and _SLOWEST * driven_deg <= gained_deg < _TELLING_DEG:
            return  # the leg goes on
        start_deg, self._start_deg = self._start_deg, None
        if gained_deg <= -_BACKWARD_DEG:
            self.verdict = "motor-reversed"
            if self._reversed_at_deg is None:
                self._reversed_at_deg = start_deg
            self.astray_deg = self._reversed_at_deg - start_deg  # the sensor works, so it knows
            self._disagree(-gained_deg)
        elif gained_deg < _SLOWEST * driven_deg:
            self.verdict = "no-progress"
            if not (self.fitted and self._position.shows_life):
                # A run that was cut may hardly have begun.
                self._disagree(driven_deg / 2 if self._is_cut else driven_deg)
            elif self.is_reversed:
                self._disagree(-gained_deg)
        else:
            self._agree(gained_deg, gained_deg / driven_deg)

    def _agree(self, gained_deg: float, pace: float) -> None:
        self.fitted = self.fitted or self.is_within_limits()
        self.proven = self.fitted
        self._reversed_at_deg = None
        self.astray_deg = 0
        if not self._position.counts_from_stop:
            self.slack_deg = 0
        if 0.7 < pace < 1.5:
            self.pace += (pace - self.pace) * min(1, gained_deg / 40)

    def _disagree(self, astray_deg: float) -> None:
        before_deg = abs(self.astray_deg)
        self.astray_deg += self.direction * astray_deg
        if not (self.proven or self._position.shows_life):  # twice: the sensor may be dead
            widest_deg = _FASTEST * max(before_deg, abs(self.astray_deg))
            self.slack_deg = max(self.slack_deg, widest_deg) + 0.3 * astray_deg
        self.proven = False


def _fingerprint(settings: "Message") -> int:
    """Changes with any setting that changes what a reading means."""
    position, linkage = settings["position"], settings.get("linkage", {})
    facts = sorted(position.items()), sorted(linkage.items()), bool(settings["motor"]["reversed"])
    return int(crc32(repr(facts).encode()))
