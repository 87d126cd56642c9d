"""Starts a campaign's controllers and its kernel, and watches them. It commands no machine."""

import logging
import math
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

from assessment.message import Message, label
from rig.campaign import Campaign
from rig.control.machine_setup import is_simulated
from rig.database.errors import StoreBusyError
from rig.kernel.runner import ORIGIN, withdraw_requests
from rig.model.commands import Action
from rig.model.events import Event, EventKind
from rig.model.runs import Ending, Run
from rig.model.states import MOVING
from rig.operator.base import required_campaign
from rig.operator.edits import EditWatch, amend_command
from rig.operator.machine_view import HUNG, MachineView
from rig.operator.overview import asks, machine_views
from rig.process.power import KeepAwake
from rig.process.processes import WORKER, on_termination, spawn
from rig.store import Store, StoreError
from rig.supervisor.conclusion import Conclusion, conclusion_of, failure
from rig.supervisor.controllers import (
    ControllerProcess,
    ControllerThread,
    StartedController,
    connection_of,
)
from rig.supervisor.notifier import Notifier
from rig.supervisor.stop_orphans import stop_orphans

WATCH_INTERVAL_S = 0.1
HURRIED_ROUNDS_PER_LOOK = 10
# These count from when a view first calls a controller hung, and only while this process runs.
# So a PC that wakes from sleep, where every status is old for a moment, raises no alarm.
ALARM_AFTER_S = 0.5
KILL_AFTER_S = 50.0
END_PATIENCE_S = 60.0
EVENT_WAIT_MS = 100

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Listener:
    """Told of each new event, and of each time that a machine needs someone."""

    on_event: Callable[[Event], None] = lambda _: None
    on_need: Callable[[str], None] = lambda _: None


class Supervisor:
    def __init__(self, store: Store, notifier: Notifier, listener: Listener) -> None:
        self._store = store
        self._campaign: Campaign = required_campaign(store)
        self._notifier = notifier
        self._listener = listener
        self._seen_event = 0
        self._signalled = False
        self._draining = False
        self._is_locked_out = False
        self._controllers: dict[str, StartedController] = {}
        self._faults: list[tuple[str, int]] = []
        self._unusable: set[tuple[str, int]] = set()
        self._asked: set[int] = set()
        self._unwritten: list[tuple[EventKind, str, str]] = []
        self._edits = EditWatch(store)
        self._awake = KeepAwake()
        self._options = self._run().options

    def run(self, seen_event: int) -> Conclusion:
        self._seen_event = seen_event
        on_termination(lambda: setattr(self, "_signalled", True))
        withdraw_requests(self._store, ORIGIN)
        kernel = spawn(WORKER, str(self._store.path), stdin=subprocess.PIPE, stdout=2)
        try:
            self._follow_campaign(())
            self._watch_while(lambda: kernel.poll() is None and not self._faults)
            exit_code = kernel.poll()
            _end(kernel)
            if not self._is_stopped():
                withdraw_requests(self._store, ORIGIN)
                self._drain()
        except StoreError as error:
            self._faults.append((error.args[0], 1))
            exit_code = None
        finally:
            _end(kernel)
            self._stop_controllers()
            self._awake.set(False)
        return self._conclude(exit_code)

    def _run(self) -> Run:
        run = self._store.runs.latest()
        assert run is not None
        return run

    def _is_stopped(self) -> bool:
        return self._signalled or bool(self._run().stop_requested)

    def _watch_while(self, condition: Callable[[], bool]) -> None:
        rounds = count()
        while condition() and not self._is_stopped():
            self._pass_on_events()
            every = HURRIED_ROUNDS_PER_LOOK if self._is_hurried() else 1
            if next(rounds) % every == 0:
                self._look_at_machines(every * WATCH_INTERVAL_S)
            for controller in [each for each in self._controllers.values() if each.has_ended]:
                self._collect(controller)
            self._write_events()
            time.sleep(WATCH_INTERVAL_S)

    def _is_hurried(self) -> bool:
        """A simulation at full speed, with no real machine and nobody to call."""
        is_alone = self._options.unattended and math.isinf(self._options.speed)
        return is_alone and all(
            map(self._is_virtual, {*self._controllers, *self._campaign.machines})
        )

    def _look_at_machines(self, interval_s: float) -> None:
        views = machine_views(self._store, self._controllers)
        self._notice_hung(views, interval_s)
        self._call_for_people(views)
        self._awake.set(any(map(self._is_real_test, views)))
        if not self._draining:
            self._follow_campaign(views)

    def _is_real_test(self, view: MachineView) -> bool:
        status = view.status
        is_on = status.may_run or (status.watched and bool(view.test and view.test.specimen))
        return is_on and not self._is_virtual(status.name)

    def _is_virtual(self, name: str) -> bool:
        return name in self._campaign.machines and is_simulated(self._campaign, name, self._options)

    def _follow_campaign(self, views: Sequence[MachineView]) -> None:
        """An amendment may add or drop a machine, or connect it anew once it stands still."""
        before, self._campaign = self._campaign, required_campaign(self._store)
        if self._campaign.notify != before.notify:
            self._notifier.readdress(self._campaign)
        for view in views:
            controller = self._controllers[view.status.name]
            is_old = controller.connection != connection_of(self._campaign, controller.name)
            if is_old and view.state not in MOVING:
                self._controllers.pop(controller.name).wait(END_PATIENCE_S)
        for name in self._campaign.machines:
            if (
                name in self._controllers
                or (name, self._store.runs.campaign_id()) in self._unusable
            ):
                continue
            start = ControllerThread if self._is_hurried() else ControllerProcess
            self._controllers[name] = start(self._store.path, self._campaign, name)
            self._controllers[name].is_amended = bool(views)
        if self._edits.has_news(options := self._run().options):
            text = Message(
                "run.file_edited",
                "The campaign file has been edited. Put the changes in force with `{amend}`.",
                amend=amend_command(self._store.path, options.campaign_path),
            )
            self._unwritten.append((EventKind.WARNING, text, ""))

    def _notice_hung(self, views: Sequence[MachineView], interval_s: float) -> None:
        """It is killed in the end, so that another process can stop its machine."""
        for view in views:
            controller = self._controllers[view.status.name]
            before_s = controller.hung_s
            controller.hung_s = before_s + interval_s if view.is_hung else 0.0
            if before_s < ALARM_AFTER_S <= controller.hung_s:
                self._unwritten.append((EventKind.ALARM, HUNG, controller.name))
            if controller.hung_s < ALARM_AFTER_S:
                continue
            waiting = self._store.mailbox.open_commands(controller.name)
            wants_stop = any(each.action in (Action.PAUSE, Action.ABORT) for _, each in waiting)
            is_due = view.status.may_run and (wants_stop or controller.hung_s > KILL_AFTER_S)
            # With the write lock in its hands, it also blocks the stop key and the other machines.
            if is_due or (self._is_locked_out and controller.hung_s > 2 * ALARM_AFTER_S):
                controller.kill()

    def _write_events(self) -> None:
        """A hung controller may hold the write lock, and the watch has to go on."""
        if self._unwritten:
            with suppress(StoreBusyError):
                with self._store.db.transaction(wait_ms=EVENT_WAIT_MS):
                    for kind, text, machine in self._unwritten:
                        self._store.events.add(kind, text, machine=machine)
                self._unwritten.clear()
        self._is_locked_out = bool(self._unwritten)

    def _drain(self) -> None:
        """Without a procedure, the tests that are running are still seen through."""
        for controller in self._controllers.values():
            controller.drain()
        self._draining = True
        self._watch_while(lambda: bool(self._controllers))

    def _stop_controllers(self) -> None:
        self._draining = True
        for controller in self._controllers.values():
            controller.ask_to_end()
        for controller in sorted(self._controllers.values(), key=lambda each: -each.hung_s):
            self._collect(controller)

    def _collect(self, controller: StartedController) -> None:
        name = controller.name
        del self._controllers[name]
        end = controller.wait(0 if controller.hung_s >= ALARM_AFTER_S else END_PATIENCE_S)
        if controller.was_killed or end.code > 0 or (end.code < 0 and not self._signalled):
            why = end.last_words or self._after_death(controller)
            text = Message("run.controller_failed", "{machine}: {why}", machine=name, why=why)
            if end.code == 2 and controller.is_amended and self._controllers:
                # A slip in an amendment must not stop the others. The next one may mend it.
                self._unusable.add((name, self._store.runs.campaign_id()))
                self._unwritten.append((EventKind.ALARM, why, name))
            else:
                self._faults.append((text, 2 if end.code == 2 else 1))
            self._notifier.send(text)
            with suppress(StoreError), self._store.db.transaction(wait_ms=EVENT_WAIT_MS):
                for command_id, _ in self._store.mailbox.open_commands(name):
                    self._store.mailbox.reply(command_id, text)
        elif not self._draining:
            self._signalled |= controller.connection == connection_of(self._campaign, name)

    def _after_death(self, controller: StartedController) -> Message:
        then: str = label("Check the machine, then run again.")
        # A sim:// machine has ended with its controller, and goes on exactly where it was.
        if not self._is_virtual(controller.name):
            for why in stop_orphans(self._store.path, [controller.name]).values():
                then = Message("run.stop_unconfirmed", "No stop is confirmed: {why}", why=why)
        if controller.was_killed:
            return Message("run.controller_hung", "its controller hung. {then}", then=then)
        return Message("run.controller_killed", "its controller was killed. {then}", then=then)

    def _pass_on_events(self) -> None:
        for event in self._store.events.after(self._seen_event):
            self._seen_event = event.id
            level = logging.WARNING if event.kind in ("warning", "alarm", "error") else logging.INFO
            _log.log(level, "%s %s %s", self._store.path.name, event.machine, event.text)
            self._listener.on_event(event)

    def _call_for_people(self, views: Sequence[MachineView]) -> None:
        needs = self._notifier.news(
            view
            for view in views
            if view.alive and not 0 < self._controllers[view.status.name].hung_s < ALARM_AFTER_S
        )
        for question in self._store.mailbox.open_questions():
            if question.id not in self._asked:
                self._asked.add(question.id)
                needs.append(asks(question))
        for need in needs:
            self._listener.on_need(need)
            self._notifier.send(need)
        if self._notifier.undelivered():
            text = Message(
                "notify.undelivered",
                "A notification could not be delivered. Check the network and [notify] urls.",
            )
            self._unwritten.append((EventKind.WARNING, text, ""))

    def _conclude(self, kernel_code: int | None) -> Conclusion:
        try:
            self._write_events()
            self._pass_on_events()
            run = self._run()
            conclusion = (
                failure(self._faults)
                if self._faults
                else conclusion_of(self._store, run, kernel_code, signalled=self._signalled)
            )
            with self._store.db.transaction():
                withdraw_requests(self._store, ORIGIN)
                self._store.runs.end(run.id, conclusion.ending, conclusion.message)
                kind = EventKind.ERROR if conclusion.ending == Ending.FAILED else EventKind.RUN
                self._store.events.add(kind, conclusion.message)
        except StoreError as error:
            conclusion = failure(self._faults or [(error.args[0], 1)])
        _log.info("%s: %s", self._store.path.name, conclusion.message)
        self._notifier.send(conclusion.message)
        self._notifier.close()
        return conclusion


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    if process.stdin:
        with suppress(OSError):
            process.stdin.close()
