"""The processes that a supervisor starts: a controller, or the kernel. Each loads only its own."""

import os
import signal
import sys
from pathlib import Path

from assessment.errors import InputError
from rig.process.logs import start_logging
from rig.process.processes import STOP_ONLY, loading, on_parent_gone


def controller(path: Path, name: str, *, only_stops: bool) -> int:
    with loading():
        from rig.supervisor.controller_worker import control, stop_only

    return (stop_only if only_stops else control)(path, name)


def kernel(path: Path) -> int:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    on_parent_gone(lambda: os._exit(1))
    with loading():
        from rig.kernel.runner import run_procedure
        from rig.store import Store, StoreError
        from rig.wording import say

    start_logging("kernel")
    try:
        store = Store.open(path)
        run = store.runs.latest()
        assert run is not None
        succeeded = run_procedure(store, run)
    except (InputError, StoreError) as error:
        # The usual way to the supervisor is the database itself.
        print(say(error), file=sys.stderr, flush=True)
        succeeded = False
    sys.stdout.flush()
    # Threads that the script has left behind must not keep the process alive.
    os._exit(0 if succeeded else 1)


if __name__ == "__main__":
    database = Path(sys.argv[1])
    if sys.argv[2:]:
        sys.exit(controller(database, sys.argv[2], only_stops=sys.argv[3:] == [STOP_ONLY]))
    sys.exit(kernel(database))
