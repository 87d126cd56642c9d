"""What a controller does, from taking its machine's lock to its last words."""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from assessment.errors import InputError
from assessment.message import Message
from drivers.errors import ConfigurationError, DriverError
from drivers.machine import Machine
from rig.campaign import Campaign
from rig.control.controller import Controller
from rig.control.loop import ControlLoop, EndRequest
from rig.control.machine_setup import clock_for, machine_for, poll_interval_s
from rig.model.json_form import to_text
from rig.model.runs import Run
from rig.process.folders import lock_path, run_folder
from rig.process.logs import log_path, send_output_to_log, start_logging
from rig.process.processes import on_parent_gone, on_termination
from rig.store import Store, StoreError

# The controller of a killed run needs a moment to stop its machine and leave.
PREDECESSOR_WAIT_S = 30.0
URGENT_WAIT_S = 5.0
STOPPED = Message("stop.campaign_stopped", "the campaign was stopped")


class Exit(NamedTuple):
    """A negative `code` is the signal that killed the process. `last_words` say why it failed."""

    code: int
    last_words: str


def control(path: Path, name: str) -> int:
    end = EndRequest()
    on_termination(lambda: setattr(end, "reason", STOPPED))
    on_parent_gone(
        lambda: setattr(end, "reason", STOPPED), on_word=lambda: setattr(end, "drain", True)
    )
    return _as_process(path, name, lambda: control_until(end, path, name))


def control_until(end: EndRequest, path: Path, name: str) -> Exit:
    return _as_owner(path, name, PREDECESSOR_WAIT_S, lambda store: _control(store, name, end))


def stop_only(path: Path, name: str) -> int:
    def stop(store: Store) -> None:
        if store.mailbox.status(name).may_run:
            controller = _controller(store, name, *_campaign_and_run(store))
            controller.shut_down(Message("stop.controller_died", "its controller had died"))

    return _as_process(path, name, lambda: _as_owner(path, name, URGENT_WAIT_S, stop))


def _as_process(path: Path, name: str, work: Callable[[], Exit]) -> int:
    """The parent's pipe gets one line, and only on failure. What a driver prints is logged."""
    with os.fdopen(os.dup(1), "w", encoding="utf-8") as to_parent:
        start_logging(f"controller {name}")
        send_output_to_log(run_folder(path) / "output.log")
        end = work()
        if end.code:
            with suppress(OSError):
                os.write(to_parent.fileno(), f"\n{to_text(end.last_words)}".encode())
    return end.code


def _as_owner(path: Path, name: str, wait_s: float, work: Callable[[Store], None]) -> Exit:
    try:
        with FileLock(lock_path(path, name), timeout=wait_s), Store.open(path) as store:
            work(store)
    except Timeout:
        text = Message(
            "controller.predecessor",
            "an earlier controller of this campaign is still at work. Stop it first.",
        )
        return _failure(1, text)
    except (InputError, ConfigurationError) as error:
        return _failure(2, error)
    except (DriverError, StoreError) as error:
        return _failure(1, error)
    except Exception as error:
        logging.getLogger("rig.supervisor").exception("the controller of %s failed", name)
        text = Message(
            "controller.crashed",
            "stopped on an error in Runout or its driver: {error}. Send in {log}.",
            error=repr(error)[:1000],
            log=log_path(),
        )
        return _failure(1, text)
    return Exit(0, "")


def _failure(code: int, cause: object) -> Exit:
    logging.getLogger("rig.supervisor").error("%s", cause)
    return Exit(code, Message("controller.last_words", "{text}", text=cause))


def _campaign_and_run(store: Store) -> tuple[Campaign, Run]:
    campaign, run = store.campaign(), store.runs.latest()
    assert campaign is not None
    assert run is not None
    return campaign, run


def _controller(store: Store, name: str, campaign: Campaign, run: Run) -> Controller:
    start_s = store.mailbox.status(name).clock_s or run.started_at_s
    clock = clock_for(campaign, name, run.options, start_s)

    def open_machine(saved_state: str | None) -> Machine:
        series, added = store.series.all(), store.series.added_later()
        return machine_for(campaign, name, run.options, clock, series, saved_state, added)

    return Controller(store, name, clock, open_machine)


def _control(store: Store, name: str, end: EndRequest) -> None:
    campaign, run = _campaign_and_run(store)
    controller = _controller(store, name, campaign, run)
    poll_s = poll_interval_s(campaign, name, controller.clock, controller.machine.capabilities)
    ControlLoop(controller, campaign, poll_s, unattended=run.options.unattended).run(end)
