"""Work that is too slow for the engine's thread, which must keep listening."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from breathclick.core.errors import BreathclickError
from breathclick.engine.notices import Notices

T = TypeVar("T")


@dataclass(frozen=True)
class Job(Generic[T]):
    """`work` runs in the background; the others run on the engine's thread once it is over. `then` may go on."""

    work: Callable[[], T]
    then: Callable[[T], "Job[Any] | None"]
    otherwise: Callable[[BreathclickError], None] = lambda _: None


Plan = Callable[[], Job[Any] | None]


class Jobs:
    """Runs one job at a time, and plans the next only then, so that each sees what the last one did."""

    def __init__(self, notices: Notices, wake: Callable[[], None]) -> None:
        self._notices, self.wake = notices, wake
        self._background = ThreadPoolExecutor(1, "jobs")
        self._saving = ThreadPoolExecutor(1, "saving")  # apart, so that a setting never waits for a fit
        self._waiting: deque[tuple[Plan, Future[None]]] = deque()
        self._running: tuple[Job[Any], Future[Any], Future[None]] | None = None
        self._looks: deque[tuple[Future[Any], Callable[[Any], None]]] = deque()
        self._over: list[tuple[Future[None], BreathclickError | None]] = []

    @property
    def busy(self) -> bool:
        return bool(self._running or self._waiting)

    @property
    def looking(self) -> bool:
        return bool(self._looks)

    def add(self, plan: Plan, done: Future[None] | None = None) -> None:
        self._waiting.append((plan, done or Future()))

    def do_now(self, action: Callable[[], None], done: Future[None]) -> None:
        self._over.append((done, self._attempt(action)))

    def save(self, write: Callable[[], object]) -> Future[None]:
        """A failure is reported, and what could not be saved stays in use."""

        def write_or_report() -> None:
            with self._notices.contained("Saving"):
                write()

        return self._saving.submit(write_or_report)

    def look(self, read: Callable[[], T], then: Callable[[T], None]) -> None:
        """A quick look at files. It follows the saves, waits for no fit, and `then` runs on the engine's thread."""
        self._looks.append((self._saving.submit(read), then))

    def wait_for_saves(self) -> None:
        self.save(lambda: None).result()

    def advance(self) -> None:
        while self._looks and self._looks[0][0].done():
            read, then = self._looks.popleft()
            with self._notices.contained("Reading a file"):
                then(read.result())
        if self._running and self._running[1].done():
            job, work, done = self._running
            self._running = None
            if error := self._begin(lambda: job.then(work.result()), done):
                job.otherwise(error)
        while self._waiting and not self._running:
            self._begin(*self._waiting.popleft())

    def announce(self) -> None:
        """Call it once the state shows what was done."""
        over, self._over = self._over, []
        for done, error in over:
            if error:
                done.set_exception(error)
            else:
                done.set_result(None)

    def close(self) -> None:
        """Finishes what has begun, and refuses the rest."""
        self.advance()
        stopped = BreathclickError("breathclick stopped before it could do that; start it again.")
        while self._running:
            wait([self._running[1]])
            self._over += [(done, stopped) for _, done in self._waiting]
            self._waiting.clear()
            self.advance()
        self._background.shutdown()
        self._saving.shutdown()

    def _begin(self, plan: Plan, done: Future[None]) -> BreathclickError | None:
        def begin() -> None:
            if job := plan():
                work = self._background.submit(job.work)
                work.add_done_callback(lambda _: self.wake())
                self._running = (job, work, done)

        error = self._attempt(begin)
        if not self._running:
            self._over.append((done, error))
        return error

    def _attempt(self, action: Callable[[], None]) -> BreathclickError | None:
        try:
            action()
        except BreathclickError as error:
            self._notices.post(str(error), urgent=True)
            return error
        except Exception as error:
            return self._notices.fault("That request", error)
        return None
