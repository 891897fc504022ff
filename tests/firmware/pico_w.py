"""An emulated Pico W whose network ends at one broker on this computer. Otherwise as rp2040.py.

Run it with the paths of a .uf2 image and of a folder to put on its flash, the mount's tilt, the
broker's port, and a file in which to keep the longest wait for a reading while the motor ran.
"""

import asyncio
import dataclasses
import sys
from pathlib import Path

import littlefs
from rp2040 import Bus, Mount, run
from rp2040py.boards import BOARDS, resolve_layout
from rp2040py.device import MicroPythonDevice
from rp2040py.external.cyw43 import nat

_ACCELEROMETER = 0x53


class PatientReflector(nat.TcpReflector):
    """Sends no segment until the one before is acknowledged, and gathers what comes meanwhile.

    The emulator's own bridge never sends a segment twice. It also hands over a flood as hundreds of
    segments in one instant, which no TCP does. lwIP must drop most, and the stream never recovers.
    """

    async def _pump_host_to_guest(self, flow):
        read = flow.reader.read

        async def read_when_acknowledged(size):
            while flow.bytes_acked_by_guest < flow.bytes_relayed_to_guest:
                await asyncio.sleep(0.01)
            return await read(size)

        flow.reader.read = read_when_acknowledged
        await super()._pump_host_to_guest(flow)


def confine_to(port):
    """Left alone, the emulator opens real sockets to any address, and asks a public name server."""

    async def connect(_address, _port):
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        write = writer.write

        # The emulator's minute can be ten real ones, so the broker must not count the keep-alive.
        def write_without_keep_alive(data):
            writer.write = write
            at = data.index(b"MQTT") + 6
            write(data[:at] + b"\0\0" + data[at + 2 :])

        writer.write = write_without_keep_alive
        return reader, writer

    nat.TcpReflector = lambda mcu, queue: PatientReflector(mcu, queue, connect_fn=connect)
    nat.UdpRelay.maybe_handle = lambda *_: True


class TimedBus(Bus):
    """The control loop reads the accelerometer once a pass, which shows how regular it is."""

    def __init__(self, mcu, mount, file):
        super().__init__(mcu, mount)
        self._file, self._read_ns, self._longest_ms = file, None, 0
        self._driven_ns = None
        for pin in (14, 15):
            mcu.gpio[pin].add_listener(self._note_drive)

    def _note_drive(self, *_):
        self._driven_ns = self._now_ns()

    def _connect(self, address, mode):
        super()._connect(address, mode)
        if address != _ACCELEROMETER:
            return
        now_ns = self._now_ns()
        self._mount.tilt_deg()
        is_driven = self._mount._drive or (self._driven_ns and now_ns - self._driven_ns < 1e6)
        until_ns = now_ns if is_driven else self._driven_ns  # the pause after a run reads nothing
        if self._read_ns and (until_ns - self._read_ns) / 1e6 > self._longest_ms:
            self._longest_ms = (until_ns - self._read_ns) / 1e6
            self._file.write_text(f"{self._longest_ms:.0f}")
        self._read_ns = now_ns if is_driven else None


def flash_image(folder, layout):
    flash = littlefs.LittleFS(
        block_size=layout.fs_blocksize,
        block_count=layout.fs_blockcount,
        prog_size=256,
        disk_version=0x20000,
    )
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_dir():
            flash.mkdir(name)
        else:
            with flash.open(name, "wb") as file:
                file.write(path.read_bytes())
    image = folder.with_suffix(".img")
    image.write_bytes(flash.context.buffer)
    return image


async def main(image, folder, tilt_deg, port, timing_file):
    confine_to(int(port))
    layout = resolve_layout(BOARDS["pico_w"], "micropython")
    board = dataclasses.replace(BOARDS["pico_w"], image=image, layout=layout)
    device = MicroPythonDevice(board=board, filesystem=flash_image(Path(folder), layout))
    mount = Mount(device.mcu, float(tilt_deg))
    TimedBus(device.mcu, mount, Path(timing_file))
    await run(device, mount)


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
