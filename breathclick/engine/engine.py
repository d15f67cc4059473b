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

from breathclick.control.effects import Notice
from breathclick.core.errors import BreathclickError
from breathclick.engine.commands import Command, Order
from breathclick.engine.handlers import obey
from breathclick.engine.jobs import Jobs
from breathclick.engine.notices import Notices
from breathclick.engine.output_queue import OutputQueue, touched_by
from breathclick.engine.session import Session
from breathclick.engine.state import EngineState, Status
from breathclick.process.options import Options
from breathclick.process.restart_state import RestartState
from breathclick.sensors.source import Source

# A step costs nearly the same however few samples it takes in, so their rate sets the share of a core.
IDLE_STEP_S = 0.9  # a gesture's first breath is counted well over a second before its click, so this delays none
SHOWN_STEP_S = 0.2  # idle, with the breath on screen
ALERT_STEP_S = 0.1  # the recogniser's own pace
TIMING_STEP_S = 0.05  # while a scanner, a guide or a pacer keeps time
SHORTEST_STEP_S = 0.005

log = logging.getLogger(__name__)


class Engine:
    """Raises BreathclickError for what keeps `run` from starting. The app starts anyway, with a notice.

    `write` prints a dry run. `watch` is called on the engine's thread after each step and before each output.
    `source` stands in for the one that the options name.
    """

    def __init__(
        self,
        options: Options,
        *,
        carryover: RestartState | None = None,
        write: Callable[[str], None] = print,
        watch: Callable[[], None] = lambda: None,
        source: Source | None = None,
    ) -> None:
        self._options, self._watch = options, watch
        self._commands: queue.SimpleQueue[tuple[Command, Future[None]]] = queue.SimpleQueue()
        self._wakings: queue.SimpleQueue[None] = queue.SimpleQueue()  # the one thing that a signal handler may touch
        self._stopping = False
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._run, name="engine", daemon=True)
        self.notices = Notices()
        self.failure: BreathclickError | None = None  # why `run` ended early
        self.crashed = False
        self.window_seen_at: float | None = None
        self._jobs = Jobs(self.notices, lambda: self._wakings.put(None))
        self._session = Session(options, self.notices, self._jobs, carryover, source)
        self._hands = OutputQueue(self.notices, write=write if options.dry_run else None, insist=not options.windows)
        self._session.start()
        self.state = EngineState()
        self._publish()

    @property
    def desktop_obstacle(self) -> str | None:
        return self._hands.obstacle

    @property
    def stopping(self) -> bool:
        return self._stopping

    def send(self, command: Command) -> Future[None]:
        """The future is done once `state` shows the outcome. A refusal is its exception, and also a notice."""
        done: Future[None] = Future()
        done.set_running_or_notify_cancel()
        self._commands.put((command, done))
        self._wakings.put(None)
        if self._over.is_set():
            self._refuse_the_rest()
        return done

    def window_alive(self) -> None:
        """The windows' thread calls this all the time, so that the supervisor notices when it hangs."""
        self.window_seen_at = time.monotonic()

    def start(self) -> None:
        self._thread.start()

    def ask_to_stop(self) -> None:
        """Safe in a signal handler."""
        self._stopping = True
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
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def step(self) -> None:
        """Takes in what has arrived, without waiting. Whoever has not called `start` may call this instead."""
        session = self._session
        self._obey()
        self._jobs.advance()
        session.surround()
        try:
            session.listen()
        except BreathclickError as error:
            if self._options.windows:
                self.notices.post(str(error), urgent=True)
            else:
                self.failure = error
        for news in self._hands.news():
            session.steering.take([news] if isinstance(news, Notice) else session.steering.controller.report(news))
        session.tend()
        self._publish()
        self._act()
        self._jobs.announce()
        if self.failure or (session.intake.sensor.ended and not self._options.windows):
            self._stopping = True

    def _obey(self) -> None:
        while not self._commands.empty():
            command, done = self._commands.get()
            if command is Order.QUIT:
                self._jobs.do_now(self.ask_to_stop, done)
            else:
                obey(self._session, command, done)

    def _publish(self) -> None:
        before, self.state = self.state, self._session.state(time.monotonic())
        if before.status is not self.state.status:
            log.info("Now: %s.", self.state.status)
        # What this step presses or lets go of may be left down if the process dies before it is done.
        down = (*before.control.held, *self.state.control.held, *touched_by(self._session.steering.outputs))
        self.carryover = self._session.carryover(() if self._options.dry_run else tuple(dict.fromkeys(down)))

    def _act(self) -> None:
        """The supervisor hears of each change before the desktop does, so that no crash can repeat an action."""
        outputs, settings = self._session.steering.outputs, self.state.settings.control

        def carry_on() -> bool:
            self._watch()
            return not self._stopping

        self._watch()
        for output in outputs:
            self._hands.add(output)
        outputs.clear()
        self._hands.work(settings, carry_on)
        # While paused too: breath can resume, but cannot unlock the screen.
        self._hands.keep_awake(settings.keep_awake and self.state.status is not Status.NO_SENSOR)

    def _run(self) -> None:
        try:
            while not self._stopping:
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
        state = self.state
        if not state.sensor.connected:
            return ALERT_STEP_S
        if math.isinf(self._options.speed):
            return 0
        if state.control.scanning or state.calibration or self._session.intake.sitting_open:
            step_s = TIMING_STEP_S
        elif state.breaths_counted or state.control.help or state.control.held or state.practising:
            step_s = ALERT_STEP_S
        else:
            step_s = SHOWN_STEP_S if self._options.windows else IDLE_STEP_S
        return max(step_s / max(self._options.speed, 1), SHORTEST_STEP_S)

    def _close(self) -> None:
        """Keys come first, and each part is closed whatever became of the one before."""
        self.state = replace(self.state, stopped=True)
        session = self._session
        for close in (self._hands.close, self._watch, session.learning.end_calibration, self._jobs.close):
            with self.notices.contained("Stopping"):
                close()
        with self.notices.contained("Stopping"):
            session.intake.close()
        self._jobs.announce()
        self._over.set()
        self._refuse_the_rest()

    def _refuse_the_rest(self) -> None:
        with contextlib.suppress(queue.Empty):
            while True:
                self._commands.get_nowait()[1].set_exception(BreathclickError("breathclick has stopped."))
