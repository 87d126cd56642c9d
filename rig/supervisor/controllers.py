"""The controllers of a run: starting them, ending them, and what they say when they end."""

import json
import logging
import os
import subprocess
import threading
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path

from rig.campaign import Campaign
from rig.control.loop import EndRequest
from rig.model.json_form import from_text
from rig.process.processes import WORKER, last_line, spawn
from rig.supervisor.controller_worker import STOPPED, Exit, control_until

# For the lock on a port, which names the campaign to whoever else wants that machine.
CAMPAIGN_VARIABLE = "RUNOUT_CAMPAIGN"
_CONNECTION_KEYS = {"address", "profile", "options", "poll_interval_s"}


def connection_of(campaign: Campaign, name: str) -> str:
    """What a controller reads only when it starts. Empty for a machine that the campaign lacks."""
    section = campaign.machines.get(name)
    return json.dumps(section.model_dump(include=_CONNECTION_KEYS), default=str) if section else ""


class StartedController(ABC):
    """`is_amended`: it was started for an amendment, and not with the run."""

    def __init__(self, campaign: Campaign, name: str) -> None:
        self.name = name
        self.connection = connection_of(campaign, name)
        self.hung_s = 0.0
        self.was_killed = False
        self.is_amended = False

    @property
    @abstractmethod
    def has_ended(self) -> bool: ...

    @abstractmethod
    def drain(self) -> None:
        """Ask it to end once its running test has."""

    @abstractmethod
    def ask_to_end(self) -> None: ...

    def kill(self) -> None:
        logging.getLogger(__name__).error("killing the controller of %s", self.name)
        self.was_killed = True

    @abstractmethod
    def wait(self, patience_s: float) -> Exit:
        """Kills it if it does not end in that time."""


class ControllerProcess(StartedController):
    """It ends when its input closes, and so also when the supervisor dies."""

    def __init__(self, database: Path, campaign: Campaign, name: str) -> None:
        super().__init__(campaign, name)
        environment = {**os.environ, CAMPAIGN_VARIABLE: f"{campaign.name} ({database.resolve()})"}
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._process = spawn(WORKER, str(database), name, env=environment, **streams)

    @property
    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def drain(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.write(b"\n")
            self._process.stdin.flush()

    def ask_to_end(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()

    def kill(self) -> None:
        super().kill()
        self._process.kill()

    def wait(self, patience_s: float) -> Exit:
        self.ask_to_end()
        try:
            self._process.wait(patience_s)
        except subprocess.TimeoutExpired:
            self.kill()
        assert self._process.stdout is not None
        with self._process.stdout as output:
            return Exit(self._process.wait(), from_text(last_line(output.read())))


class ControllerThread(StartedController):
    """For a simulation at full speed, where starting a process would take a fifth of the run.

    Never for a real machine: a thread dies with the supervisor, and cannot be killed if it hangs.
    """

    def __init__(self, database: Path, campaign: Campaign, name: str) -> None:
        super().__init__(campaign, name)
        self._end = EndRequest()
        self._exit = Exit(-1, "")
        self._thread = threading.Thread(target=self._run, args=(database,), daemon=True)
        self._thread.start()

    def _run(self, database: Path) -> None:
        self._exit = control_until(self._end, database, self.name)

    @property
    def has_ended(self) -> bool:
        return self.was_killed or not self._thread.is_alive()

    def drain(self) -> None:
        self._end.drain = True

    def ask_to_end(self) -> None:
        self._end.reason = STOPPED

    def wait(self, patience_s: float) -> Exit:
        self.ask_to_end()
        self._thread.join(patience_s)
        if not self.has_ended:
            self.kill()
        return self._exit
