"""The threads of one script take turns: only one runs at a time, so a script needs no locks."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

# Gives the time at which the awaited thing happened, or None while it has not.
Poll = Callable[[], float | None]
Wait = Callable[[Poll], None]
# Sleeps between two polls, given how long the wait has lasted.
Pause = Callable[[float], None]


def wait_alone(poll: Poll, pause: Pause) -> None:
    began_s = time.monotonic()
    while poll() is None:
        pause(time.monotonic() - began_s)


class _Cancelled(BaseException):
    """Unwinds a thread after another one has raised."""


class _Turn:
    def __init__(self, work: Callable[[Wait], None]) -> None:
        self.poll: Poll | None = None
        self.error: BaseException | None = None
        self.cancelled = False
        self._go: SimpleQueue[None] = SimpleQueue()
        self._back: SimpleQueue[None] = SimpleQueue()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[[Wait], None]) -> None:
        self._go.get()
        try:
            if not self.cancelled:
                work(self._wait)
        except BaseException as error:
            self.error = error
        self.poll = None
        self._back.put(None)

    def _wait(self, poll: Poll) -> None:
        if not self.cancelled:
            self.poll = poll
            self._back.put(None)
            self._go.get()
        if self.cancelled:
            raise _Cancelled

    def take(self) -> None:
        """Let the thread run until it waits or ends."""
        self._go.put(None)
        self._back.get()
        if self.error:
            raise self.error

    def cancel(self) -> None:
        self.cancelled = True
        self._go.put(None)
        if self.poll:
            with suppress(Empty):
                self._back.get(timeout=1.0)


def run_in_turns(
    threads: Sequence[Callable[[Wait], None]], pause: Pause, *, lockstep: bool
) -> None:
    """In `lockstep`, threads go on in the order of virtual time, which makes a run repeatable."""
    turns = [_Turn(work) for work in threads]
    try:
        for turn in turns:
            turn.take()
        taken_s = time.monotonic()
        while waiting := [(turn.poll(), turn) for turn in turns if turn.poll]:
            ready = [(time_s, turn) for time_s, turn in waiting if time_s is not None]
            if ready and not (lockstep and len(ready) < len(waiting)):
                min(ready, key=lambda each: each[0])[1].take()
                taken_s = time.monotonic()
            else:
                pause(time.monotonic() - taken_s)
    finally:
        for turn in turns:
            turn.cancel()
