"""What the controller tells a host about itself."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltcore._wire import Message
    from tiltfw.app import App
    from tiltfw.controller import Controller

_AT_REST = {
    "locked": "locked",
    "manual": "holding",
    "remote": "holding",
    "wind": "stowed",
    "snow": "stowed",
}


def summary(app: "App") -> "Message":
    faults = app.faults()
    status: Message = {"state": "unconfigured", "faults": faults, "uptime_s": app.uptime_s}
    controller = app.controller
    if controller:
        power, anemometer = controller.parts.power, controller.parts.anemometer
        estimate = controller.estimate
        status.update(
            {
                "state": _state(controller, faults),
                "mode": controller.mode,
                "tilt": estimate.deg if estimate.known else None,
                "target": controller.goal_deg,
                "utc": controller.clock.utc_s,
                "hold_s": controller.hold_ms // 1000,
                "retry_s": controller.motion.retry_in_ms() // 1000,
                "run_left_s": controller.budget.run_left_ms() // 1000,
                "volts": power.volts if power else None,
                "wind_m_s": anemometer.gust_m_s if anemometer else None,
            }
        )
    if app.network:
        status["network"] = app.network.status()
    return status


def _state(controller: "Controller", faults: list[str]) -> str:
    motion = controller.motion
    if motion.actuator.announcing:
        return "warning"
    if motion.activity:
        return "resting" if motion.actuator.resting else motion.activity
    if controller.mode == "locked":
        return "locked"
    if faults:
        return "fault"
    if controller.calendar.planner:
        return "planning"
    if motion.is_pending(controller.goal_deg) or (
        controller.mode in ("schedule", "safe") and controller.goal_deg is None
    ):
        return "waiting"
    return _AT_REST.get(controller.mode, "idle")


def readings(controller: "Controller") -> "Message":
    """Each part's own reading, for `suntilt doctor` and `suntilt calibrate`."""
    parts, motion = controller.parts, controller.motion
    switches = {}
    for direction, switch in parts.limit_switches.items():
        switches["high" if direction > 0 else "low"] = switch.is_on_now()
    for name, contact in (("stow", parts.wind), ("snow", parts.snow)):
        if contact:
            switches[name] = contact.closed
    if parts.controls:
        pressed = parts.controls.pressed
        switches.update({"up": pressed > 0, "down": pressed < 0, "lock": parts.controls.locked})
    return {
        "busy": motion.activity is not None,
        "raw": controller.estimate.raw,
        "rest_levels": parts.motor.rest_levels,
        "jog": motion.last_jog,
        "i2c": None if parts.motor.running else parts.bus.scan(),
        "amps": parts.power.amps() if parts.power else None,
        "switches": switches,
        "wind_still_s": parts.anemometer.still_ms // 1000 if parts.anemometer else None,
    }
