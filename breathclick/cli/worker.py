"""The supervised process: the engine, its control socket, and the windows or the icon that show it."""

import contextlib
import json
import logging
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TextIO

from breathclick.cli.socket_replies import answer
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.main_thread import serve_main_thread
from breathclick.demonstration import answer_if_simulated
from breathclick.engine.commands import Order, SetScreens
from breathclick.engine.engine import Engine
from breathclick.outputs.desktops.choice import on_wayland
from breathclick.outputs.notifications import notify
from breathclick.process.control_socket import ControlSocket
from breathclick.process.heartbeat import HeartbeatPipe
from breathclick.process.logs import log_thread_faults, logging_in_background
from breathclick.process.options import Options
from breathclick.process.restart_state import RestartState
from breathclick.process.supervisor import HUNG, on_request_to_end

BEAT_S = 0.2
WINDOW_HANG_S = 7.0  # longer than for the engine: keys and help still work meanwhile, and a window can be slow to build
WINDOW_START_S = 60.0
WINDOW_TRIES = 3
OUTPUT_HANG_S = 5.0  # longer than any one key or piece of text takes
RESTARTED_AFTER_CRASH = "breathclick crashed and has restarted itself."
RESTARTED_AFTER_HANG = "breathclick stopped responding and has restarted itself."

log = logging.getLogger(__name__)


def run_worker(options_json: str) -> None:
    told = json.loads(options_json)
    options = Options(**{**told, "sensor": told["sensor"] and SensorKind(told["sensor"])})
    Worker(options, HeartbeatPipe()).run()


class Worker:
    def __init__(self, options: Options, heartbeat: HeartbeatPipe) -> None:
        self._options, self._heartbeat = options, heartbeat
        restart = RestartState.from_line(heartbeat.restart_line)
        self._failed_windows = restart.failed_windows if restart else 0
        self._windows = options.windows
        self._began = time.monotonic()
        self._beat_at = 0.0
        self._told: RestartState | None = None
        self._notices_told = self._entries_told = 0
        self._printer, self._pressing = _Printer(), False
        self._keys_repeat = on_wayland()  # elsewhere a press ends, or stays one press, whatever becomes of us
        self._engine = Engine(
            options,
            restart=restart,
            write=lambda line: self._printer.print(line, sys.stdout),
            watch=self._watch,
            on_cue=answer_if_simulated,
        )

    def run(self) -> None:
        with logging_in_background(lambda text: self._engine.notices.post(text, urgent=True)):
            try:
                self._serve()
            finally:
                self._tell()
                self._printer.close()

    def _serve(self) -> None:
        engine = self._engine
        log_thread_faults()
        log.info("Started as process %d.", os.getpid())
        if self._heartbeat.fault:
            engine.notices.post(
                RESTARTED_AFTER_HANG if self._heartbeat.fault == HUNG else RESTARTED_AFTER_CRASH, urgent=True
            )
        on_request_to_end(engine.ask_to_stop)
        with contextlib.ExitStack() as running:
            running.enter_context(engine)
            with engine.notices.contained("The control socket"):
                running.callback(ControlSocket(lambda request: answer(request, engine, self._windows)).close)
            self._present()
            if engine.crashed:
                raise SystemExit(1)
            self._heartbeat.farewell()
        if engine.failure:
            raise engine.failure
        log.info("Stopped.")

    def _present(self) -> None:
        """Returns once the engine has stopped, or the user has quit."""
        if self._windows:
            obstacle = self._open_windows()
            if not obstacle:
                return
            self._windows = False
            if self._engine.desktop_obstacle:  # with neither windows nor keys there is nothing left to do
                self._heartbeat.farewell()
                notify(obstacle, urgent=True).join(3)
                raise BreathclickError(obstacle)
            for command in (SetScreens(()), Order.END_PRACTICE):  # what a window that failed may have asked for
                self._engine.send(command)
            self._engine.notices.post(f"{obstacle} breathclick is running without windows.", urgent=True)
        if self._options.tray:
            from breathclick.ui.tray.pystray_icon import show_icon

            with self._engine.notices.contained("The tray icon"):
                show_icon(self._engine)
        while not self._engine.wait(0.5):  # Windows delivers Ctrl+C only between waits
            serve_main_thread()

    def _open_windows(self) -> str | None:
        """Why they cannot open, or None once they have closed for good."""
        from breathclick.ui.probe import qt_obstacle

        if self._failed_windows >= WINDOW_TRIES:
            return "The windows failed each time that they opened; run `breathclick doctor` to see why."
        if obstacle := qt_obstacle():
            return obstacle
        try:
            from breathclick.ui.app import run_app

            run_app(self._engine)
        except BreathclickError as error:
            return str(error)
        except Exception as error:
            return str(self._engine.notices.fault("A window", error))
        return None

    def _watch(self) -> None:
        """Runs on the engine's thread, at each step and before its outputs."""
        engine, now = self._engine, time.monotonic()
        opening = self._windows and engine.window_seen_at is None
        restart = replace(engine.restart_state, failed_windows=self._failed_windows + 1 if opening else 0)
        quiet_s = now - (engine.window_seen_at or self._began)
        hung = self._windows and quiet_s > (WINDOW_START_S if opening else WINDOW_HANG_S)
        hung, pressing = hung or engine.output_blocked_s > OUTPUT_HANG_S, self._keys_repeat and engine.pressing
        due = pressing or now - self._beat_at >= BEAT_S
        if engine.state.stopped and not engine.crashed:
            self._heartbeat.farewell()
        elif (restart, pressing) != (self._told, self._pressing) or (due and not hung):
            self._told, self._pressing, self._beat_at = restart, pressing, now
            if not self._heartbeat.beat(restart.as_line(), pressing=pressing):
                engine.send(Order.QUIT)
        self._tell()

    def _tell(self) -> None:
        state = self._engine.state
        for notice in state.notices:
            if notice.number > self._notices_told:
                self._notices_told = notice.number
                self._printer.print(notice.text, sys.stderr)
                if notice.urgent and self._options.tray and not self._windows:
                    notify(notice.text, urgent=True)
        for entry in state.history:
            if entry.number > self._entries_told:
                self._entries_told = entry.number
                if not self._options.windows:
                    words = f"{entry.gesture}{'' if entry.recognised else '?'}: {entry.outcome}"
                    self._printer.print(words, sys.stderr)


class _Printer:
    """A terminal that has gone, or that is held up by a selection in it, must not stop the input."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "printing")

    def print(self, line: str, stream: TextIO | None) -> None:
        if stream:
            with contextlib.suppress(RuntimeError):  # it is closed
                self._thread.submit(print, line, file=stream, flush=True)

    def close(self) -> None:
        self._thread.shutdown()
