"""A slice of the fault campaign. tools/campaign.py runs the whole of it."""

import pytest
from campaign import run_cases
from guards import GUARDS, without

# Seeds whose cases once found a fault in the firmware.
REGRESSIONS = {
    803: "a reversed motor ran into a switch, which then barred the trial run for ever",
    2230: "a blind stow trusted a motor that had been seen to run the wrong way",
    2383: "trial runs with a frozen potentiometer wandered off, and then looked like a slip",
    2425: "a retry was wasted on a trial run into the end stop",
    2474: "a switch still counted as stuck after its wire was mended",
    3516: "a reset revived a command that a button had overridden",
    3851: "a frozen potentiometer's reading was taken for arriving",
    3949: "the panel did not back off an obstruction that it met after homing",
    5545: "a timed count that was saved beyond the end stop made homing 35° wrong",
    7370: "in wind, a count that stood at the low stop pushed against it for ever",
    7637: "a run that was cut as it began was undone, past the limit",
    12923: "the same, on a board that was never calibrated",
    14718: "a sensor that woke during a measurement was taken for lost",
    15106: "a trial run into the low switch barred every move",
    16042: "a wrong count pushed against the high stop for ever, and never homed",
    16043: "a slip in mid-measurement was partly taken for movement",
    20210: "the panel did not back off an obstruction that it met after a trial run",
    24352: "a trial undid a push against a jam, past the limit, and then barred every move",
    29240: "a stuck button drove a panel of unknown tilt to the end stop",
    52957: "runs shorter than the soft start went twice as far as they were meant to",
    53510: "each push against a jam moved a timed count, on a linkage",
    54225: "a broken switch wire, a degree short of the goal, was taken for arriving",
    55793: "a flickering sensor kept the controller measuring for ever",
    57302: "a lock that was lifted while the flash failed came back at the next reset",
    58802: "the motor stopped to cool while it pressed on an obstruction",
    60338: "trial runs beside a limit went back and forth for ever",
    63174: "in sway, an obstruction just short of the goal was pushed again and again",
    103282: "a rest took the place of the trial run back, so trials added up",
    104188: "wires swapped in mid-run made the trials undo a way that was never gone",
    104230: "with the wires put right, a trial undid a wrong run past the limit",
    106298: "noise at an obstruction was taken for a reversed motor",
    106370: "trial runs between a stop and an obstruction never ended",
    113959: "small runs of a slow, reversed motor went uncounted",
    116613: "in vibration, the last short runs were given up too soon",
    119727: "with pulses, a trial undid a push against a jam, past the limit",
    200468: "sway was taken for a stall",
    202487: "a frozen potentiometer that thawed after a cut run was taken for a slip",
    205903: "a stuck high switch left the low one counted as stuck",
    217674: "a new goal cut a push on an obstruction short, and then waited for a retry",
    302215: "runs too small for a potentiometer to show were counted in full, and undone",
    319281: "a broken switch wire barred the way back, so trials of a reversed motor added up",
    338895: "two slips that left 10° between them were taken for a sensor put back",
    350653: "a potentiometer that came back frozen after a blind run was believed",
    533614: "a stow forgot that a switch was stuck, and tried to leave it once more",
    542194: "after many trials against a jam, one more undid them, past the limit",
    659819: "a broken switch wire let trials of a reversed motor add up, past the limit",
    2005166: "in wind, a count that stood at the high stop pushed against it for ever",
}
NETWORK_REGRESSIONS = {
    30454: "noise proved a sensor that lay across the pivot, and retries then added up",
    30516: "a move began although the battery had run low during its warning",
    31969: "the judge forgot that a blind run had left the panel past a limit",
    33391: "by time, the errors of many slow starts added up to more than a degree",
    35792: "a trial undid a run that had never moved the panel, past the limit",
}


def wrong_cases(seeds, firmware=None, network=False):
    results = run_cases(seeds, firmware, network)
    return {result.seed: result.violations for result in results if result.violations}


@pytest.mark.usefixtures("virtual")
class TestCampaign:
    @pytest.mark.parametrize("first", range(0, 40, 10))
    def test_no_case_breaks_a_rule(self, first):
        assert wrong_cases(range(first, first + 10)) == {}

    def test_nor_with_a_bad_network(self):
        assert wrong_cases(range(40, 50), network=True) == {}

    @pytest.mark.parametrize("share", range(4))
    def test_cases_that_once_failed(self, share):
        assert wrong_cases(list(REGRESSIONS)[share::4]) == {}

    def test_network_cases_that_once_failed(self):
        assert wrong_cases(NETWORK_REGRESSIONS, network=True) == {}

    @pytest.mark.parametrize("guard", GUARDS, ids=lambda guard: guard.name)
    def test_a_missing_guard_is_caught(self, guard):
        assert wrong_cases([guard.seed], without(guard)), "tools/guards.py finds a new seed"
