"""The firmware on an emulated Pico W: the real radio driver, lwIP and heap, and a real broker.

It takes many minutes, and runs only if SUNTILT_PICO_W_UF2 names a stock MicroPython image.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from bench import configuration
from mosquitto import PASSWORD, USERNAME, Mosquitto, wait_until
from suntilt._device.network import secrets_document
from suntilt._device.service import ServiceBoard
from suntilt._settings.secrets import Secrets
from suntilt._sim import scenario
from tiltcore import _wire
from tiltcore._motor import PASS_MS

IMAGE = os.environ.get("SUNTILT_PICO_W_UF2")
EMULATOR = Path(__file__).parents[1] / "firmware/pico_w.py"
PATIENCE_S = 3000
TABLES = {
    "controller": {"board": "pico-w"},
    "motor": {"speed_deg_s": 2},
    "wind": {"anemometer_pin": 16},
    "power": {"divider_pin": 26},
    "mqtt": {"host": "192.0.2.10", "id": "shed", "commands": "all"},  # the emulator redirects it
}


@pytest.mark.skipif(not IMAGE, reason="SUNTILT_PICO_W_UF2 names no MicroPython image")
def test_it_joins_publishes_and_stows_on_the_emulated_chip(tmp_path):
    secrets = secrets_document(Secrets("farm", "wifi-sesame", USERNAME, PASSWORD))
    files = dict(scenario.commissioned(*configuration({(1, 1): 5}, **TABLES), 0).files)
    files["/tilt/secrets"] = _wire.seal(secrets)
    for path, data in files.items():
        Path(f"{tmp_path}/flash{path}").parent.mkdir(parents=True, exist_ok=True)
        Path(f"{tmp_path}/flash{path}").write_bytes(data)
    printed, timing = tmp_path / "printed", tmp_path / "timing"
    with Mosquitto(tmp_path) as broker, printed.open("w") as file:
        arguments = [EMULATOR, IMAGE, tmp_path / "flash", 5, broker.port, timing]
        with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=file) as emulator:

            def wait_for(is_done):
                done = wait_until(lambda: emulator.poll() is not None or is_done(), 1, PATIENCE_S)
                assert emulator.poll() is None
                print(broker.messages[-1:], flush=True)
                return done

            try:
                wait_for(lambda: broker.is_now("online"))
                with ServiceBoard(printed.read_text().split()[0]) as board:
                    board.link.greet(PATIENCE_S)
                    board.set_clock()
                    broker.publish("suntilt/shed/command", "stow")
                    wait_for(lambda: float(printed.read_text().split()[-1]) < 4.8)
                    for _ in range(200):  # rubbish, to be read while the motor runs
                        broker.publish("suntilt/shed/command", "move nan")
                    state = wait_for(lambda: broker.state_has(state="holding", mode="remote"))
                    wait_for(lambda: any(b'"move"' in event for event in broker.all("/event")))
                    memory, entries = board.link.ask("memory"), board.logs()
            finally:
                emulator.kill()
        [declaration] = broker.all("homeassistant/device/shed/config")
        assert broker.all("/availability")[0] == b"online"

    true_deg, longest_ms = float(printed.read_text().split()[-1]), int(timing.read_text())
    print(f"{memory}; {true_deg}°; a pass took {longest_ms} ms at most; {state}; {entries}")
    assert "stow" in json.loads(declaration)["components"]
    assert true_deg == pytest.approx(0, abs=0.5)
    assert (state["fault"], state["network"]["state"]) == (None, "online")
    assert [entry["reason"] for entry in entries if entry["event"] == "move"] == ["remote"]
    assert [entry["event"] for entry in entries].count("boot") == 1
    assert memory["free"] >= 70 * 1024
    assert PASS_MS <= longest_ms <= 2 * PASS_MS
