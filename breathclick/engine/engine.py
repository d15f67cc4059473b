"""The one thread that takes a breath from the sensor to the desktop. Other threads read `state` and `send` commands."""

import contextlib
import logging
import math
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Self

from breathclick.control.mode import Mode
from breathclick.core.errors import BreathclickError
from breathclick.core.events import Observation
from breathclick.core.samples import SampleBlock
from breathclick.engine.activities.calibration import CueCallback
from breathclick.engine.commands import Command, Order
from breathclick.engine.handlers import handle_command, handle_requests
from breathclick.engine.jobs import Jobs
from breathclick.engine.notices import Notices
from breathclick.engine.parts import Parts
from breathclick.engine.recognition import Recognition, SignalChange
from breathclick.engine.snapshot import engine_state, restart_state
from breathclick.engine.state import EngineState
from breathclick.process.options import Options
from breathclick.process.restart_state import RestartState
from breathclick.sensors.source import Source

# A step costs nearly the same however few samples it takes in, so their rate sets the share of a core.
IDLE_STEP_S = 0.9  # a gesture's first breath is counted well over a second before its click, so this delays none
INDICATOR_STEP_S = 0.5  # idle, with the breath in the small indicator
WINDOW_STEP_S = 0.2  # idle, with the breath in a window
ALERT_STEP_S = 0.1  # the recogniser's own pace
TIMING_STEP_S = 0.05  # while a scanner, a guide or a pacer keeps time
SHORTEST_STEP_S = 0.005

log = logging.getLogger(__name__)


class Engine:
    """Raises BreathclickError for what keeps `run` from starting. The app starts anyway, with a notice.

    `write` prints a dry run. `watch` is called at each step, before its outputs, and `on_cue` at each cue of a
    calibration, both on the engine's thread. `source` stands in for the one that the options name.
    """

    def __init__(
        self,
        options: Options,
        *,
        restart: RestartState | None = None,
        write: Callable[[str], None] = print,
        watch: Callable[[], None] = lambda: None,
        on_cue: CueCallback = lambda source, cue: None,
        source: Source | None = None,
    ) -> None:
        self._options, self._watch = options, watch
        self._commands: queue.SimpleQueue[tuple[Command, Future[None]]] = queue.SimpleQueue()
        self._wakings: queue.SimpleQueue[None] = queue.SimpleQueue()  # the one thing that a signal handler may touch
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._run, name="engine", daemon=True)
        self.stopping = self.crashed = self.window_open = self.monitor_shown = False
        self.window_seen_at: float | None = None  # the windows keep setting it, so that a hang of theirs is noticed
        self.notices = Notices()
        self._jobs = Jobs(self.notices, lambda: self._wakings.put(None))
        self._parts = Parts(options, self.notices, self._jobs, restart, write, on_cue, source)
        self.state = EngineState()
        self._publish()

    # The path of a breath

    def step(self) -> None:
        """Takes in what has arrived, without waiting. `with engine:` keeps calling it on a thread of its own."""
        self._run_commands()
        self._parts.sensor.want_eeg(self.monitor_shown or Mode.SITTING in self.state.control.modes)
        for block in self._parts.sensor.read():
            for observation in self._recognise(block):
                self._decide(observation)
        self._parts.update()
        handle_requests(self._parts)
        self._publish()
        self._perform()
        self._jobs.announce()
        if self._parts.sensor.ends_the_run and not self._parts.outputs.busy:
            self.stopping = True

    def _recognise(self, block: SampleBlock) -> list[Observation | SignalChange]:
        parts = self._parts
        if block.is_eeg:
            parts.monitor.push_eeg(block)
            return []
        try:
            trace, observations = parts.recognition.push(block)
        except Exception as error:
            self.notices.fault("Recognition", error)
            parts.recognition = Recognition(parts.recognition.profile)
            return []
        if len(trace):
            parts.monitor.push(trace, [seen for seen in observations if not isinstance(seen, SignalChange)])
            parts.calibration.push(trace)
        return observations

    def _decide(self, seen: Observation | SignalChange) -> None:
        """The controller's effects arrive at `Parts.take`, which queues the outputs among them."""
        parts = self._parts
        if isinstance(seen, SignalChange):
            parts.controller.advance(seen.emitted)
            parts.controller.set_signal(seen.usable)
        elif not (parts.sensor.is_replay(seen) or parts.calibration.asked_for(seen)):
            parts.practice.observe(seen)
            parts.controller.observe(seen)
            handle_requests(parts)

    def _publish(self) -> None:
        before, self.state = self.state, engine_state(self._parts)
        if before.status is not self.state.status:
            log.info("Now: %s.", self.state.status)
        # What this step presses or lets go of may be left down if the process dies before it is done.
        down = (*before.control.held, *self.state.control.held, *self._parts.outputs.inputs_touched())
        self.restart_state = restart_state(self._parts, () if self._options.dry_run else tuple(dict.fromkeys(down)))

    def _perform(self) -> None:
        """The supervisor hears of each change before the desktop does, so that no crash can repeat an action."""
        state, settings = self.state, self.state.settings.control
        self._watch()
        # While paused or without a signal too: breath can come back, but cannot unlock the screen.
        awake = state.control.help is not None or (settings.keep_awake and bool(state.sensor.source))
        self._parts.outputs.pass_on(settings, keep_awake=awake)

    # For other threads

    @property
    def source(self) -> Source | None:
        return self._parts.sensor.source

    @property
    def failure(self) -> BreathclickError | None:
        """Why `run` ended early."""
        return self._parts.sensor.failure

    @property
    def pressing(self) -> bool:
        """Keys or clicks are being carried out."""
        return self._parts.outputs.busy

    @property
    def inquiring(self) -> bool:
        """Another program is being read."""
        return self._parts.inquiries.waiting

    @property
    def output_blocked_s(self) -> float:
        return self._parts.outputs.blocked_s

    @property
    def desktop_obstacle(self) -> str | None:
        return self._parts.outputs.obstacle

    @property
    def desktop_warning(self) -> str:
        return self._parts.outputs.warning

    @property
    def pointer_px(self) -> tuple[int, int] | None:
        """Where breath last put the pointer."""
        return self._parts.outputs.pointer_px

    def send(self, command: Command) -> Future[None]:
        """The future is done once `state` shows the outcome. A refusal is its exception, and also a notice."""
        done: Future[None] = Future()
        done.set_running_or_notify_cancel()
        self._commands.put((command, done))
        self._wakings.put(None)
        if self._over.is_set():
            self._refuse_commands()
        return done

    def ask_to_stop(self) -> None:
        """Safe in a signal handler."""
        self.stopping = True
        self._wakings.put(None)

    def wait(self, timeout_s: float) -> bool:
        """Whether the engine has stopped, and let go of everything."""
        return self._over.wait(timeout_s)

    def stop(self) -> None:
        self.ask_to_stop()
        if self._thread.ident:
            self._thread.join()
        elif not self._over.is_set():
            self._close()

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    # The thread

    def _run(self) -> None:
        try:
            while not self.stopping:
                began = time.monotonic()
                self.step()
                with contextlib.suppress(queue.Empty):
                    self._wakings.get(timeout=max(self._step_s() - (time.monotonic() - began), 0))
        except Exception:
            self.crashed = True  # the supervisor starts afresh, which is surer than going on from an unknown state
            log.exception("The engine failed.")
        finally:
            self._close()

    def _step_s(self) -> float:
        state, control = self.state, self.state.control
        if self.pressing and not math.isinf(self._options.speed):
            return TIMING_STEP_S
        if not state.sensor.connected:
            return ALERT_STEP_S
        if math.isinf(self._options.speed):
            return 0
        if (control.scanning and not control.reading) or control.modes & {Mode.CALIBRATING, Mode.SITTING}:
            step_s = TIMING_STEP_S
        elif state.breaths_counted or control.help or control.held or control.reading or state.practising:
            step_s = ALERT_STEP_S
        elif self._options.windows:
            step_s = WINDOW_STEP_S if self.window_open else INDICATOR_STEP_S
        else:
            step_s = IDLE_STEP_S
        return max(step_s / max(self._options.speed, 1), SHORTEST_STEP_S)

    def _run_commands(self) -> None:
        while not self._commands.empty():
            command, done = self._commands.get()
            if command is Order.QUIT or (command is Order.CONFIRM_QUIT and self._parts.quit_asked_until is not None):
                self._jobs.do_now(self.ask_to_stop, done)
            else:
                handle_command(self._parts, command, done)
        self._jobs.advance()

    def _refuse_commands(self) -> None:
        with contextlib.suppress(queue.Empty):
            while True:
                self._commands.get_nowait()[1].set_exception(BreathclickError("breathclick has stopped."))

    def _close(self) -> None:
        """Keys come first, and each part is closed whatever became of the one before."""
        self.state, parts = replace(self.state, stopped=True), self._parts
        closing = (parts.outputs.close, self._watch, parts.calibration.end, self._jobs.close, parts.monitor.close)
        for close in (*closing, parts.inquiries.close, parts.sensor.close):
            with self.notices.contained("Stopping"):
                close()
        self._jobs.announce()
        self._over.set()
        self._refuse_commands()
