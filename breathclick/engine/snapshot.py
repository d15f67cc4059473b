"""Freezes how things stand: for the windows, and for a successor after a crash."""

import time
from dataclasses import replace

from breathclick.control.mode import Mode
from breathclick.engine.parts import Parts
from breathclick.engine.state import EngineState, SensorState, Status
from breathclick.process.restart_state import RestartState


def engine_state(parts: Parts) -> EngineState:
    sensor, source, recognition = parts.sensor, parts.sensor.source, parts.recognition
    battery_percent, bad_packets = (source.battery_percent, source.bad_packets) if source else (None, 0)
    view, stuck = parts.controller.view, parts.outputs.stuck
    return EngineState(
        *_status_and_advice(parts),
        now=sensor.now,
        made_at=time.monotonic(),
        speed=sensor.speed,
        sensor=SensorState(
            sensor.spec, sensor.kind, sensor.connected, recognition.quality, battery_percent, bad_packets
        ),
        trace=recognition.recent,
        breaths_counted=recognition.breaths_counted(sensor.now),
        history=parts.history.entries,
        notices=parts.notices.recent,
        control=replace(view, held=tuple(dict.fromkeys((*view.held, *stuck)))) if stuck else view,
        mapping=parts.controller.state.mapping,
        mappings=parts.mappings.titles,
        profile=parts.profiles.state(),
        settings=parts.preferences.settings,
        calibration=parts.calibration.state(),
        monitor=parts.monitor.state(),
        window_request=parts.window_request,
        quit_asked_until=parts.quit_asked_until,
        volume_problem=parts.outputs.volume_problem,
    )


def restart_state(parts: Parts, held: tuple[str, ...]) -> RestartState:
    sensor, control, practising = parts.sensor, parts.controller.state, Mode.PRACTISING in parts.controller.modes
    calibration = parts.calibration.under_way
    return RestartState(
        control, sensor.spec, sensor.kind, parts.profiles.name, practising, held, sensor.acted_until, calibration
    )


def _status_and_advice(parts: Parts) -> tuple[Status, str]:
    if not parts.sensor.connected:
        return Status.NO_SENSOR, parts.sensor.status.message
    if not parts.recognition.usable and not parts.recognition.warming_up:
        return Status.POOR_SIGNAL, parts.recognition.quality.advice
    if Mode.PAUSED in parts.controller.modes:
        return Status.PAUSED, "Paused. Breath can still resume, and call for help."
    return Status.LISTENING, parts.recognition.quality.advice
