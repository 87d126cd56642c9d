"""The app on a running campaign: with 10 million samples, and with ten times the series.

python benchmarks/app.py [--samples N] [--rounds N]

Runs the real `runout attach` on a pseudo-terminal, so it needs Linux or macOS, and about
1 GB of temporary disk space. A key counts as answered when its effect reaches the terminal.
The data are simulated, and the samples are padding. The release makes a database of its own.
The three apps take turns, round by round, so that a slow minute of the PC hits them all.
"""

import argparse
import json
import os
import select
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import psutil
import tomlkit
from released import RELEASE, THIS_TREE, released_tree, with_tree

from rig.campaign import demo_campaign_path

COLUMNS, ROWS = 132, 40
MOST_ATTACH_S = 1.0
MOST_KEY_S = 0.1
# "As quick" with ten times the series. Its tables fill the screen, and the others do not.
MOST_KEY_RATIO = 1.25
MOST_IDLE_SHARE = 0.10
MOST_GROWTH_MB = 5.0
ATTACHES = 5
IDLE_S = 20
PATIENCE_S = 900
# What is pressed, its bytes, and a text that only its effect draws.
TOUR = (
    ("Campaign page", b"2", b"spares"),
    ("last series", b"\x1b[F", b"d30/12kN"),
    ("first series", b"\x1b[H", b"d25/0kN"),
    ("Analysis page", b"3", b"log-log"),
    ("K_V view", b"v", b"measured"),
    ("S-N view", b"\x1b[D", b"log-log"),
    ("Log page", b"4", b"Specimens"),
    ("oldest trace", b"\x1b[F", "⠉".encode()[:1]),
    ("newest trace", b"\x1b[H", "⠉".encode()[:1]),
    ("open a dialog", b"?", b"Everywhere"),
    ("close it", b"?", b"Specimens"),
    ("Rig page", b"1", b"Freq."),
)


PAD = """
WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < :copies),
recorded AS (SELECT *, row_number() OVER (ORDER BY number) AS place
             FROM samples WHERE test_id = :id)
INSERT INTO samples
SELECT test_id, :last + (place - 1) * :copies + n, time_s, cycles, frequency_Hz, amplitude_kN,
       mean_kN, temperature_C, state, cause, 1
FROM recorded CROSS JOIN copies"""


@dataclass(frozen=True)
class Case:
    checkout: Path
    levels: int
    samples: int

    def start(self, *arguments: object, **options: Any) -> "subprocess.Popen[bytes]":
        size = {"COLUMNS": str(COLUMNS), "LINES": str(ROWS), "TERM": "xterm-256color"}
        environment = with_tree(self.checkout) | size | {"RUNOUT_LANG": "en"}
        command = [sys.executable, "-m", "tui", *map(str, arguments)]
        return subprocess.Popen(command, cwd=self.checkout, env=environment, **options)

    def output(self, *arguments: object) -> bytes:
        return self.start(*arguments, stdout=subprocess.PIPE).communicate()[0]


class Terminal:
    def __init__(self, case: Case, database: Path) -> None:
        if sys.platform == "win32":
            raise SystemExit("This benchmark needs a pseudo-terminal.")
        self._ours, theirs = os.openpty()
        self.child = case.start("attach", database, stdin=theirs, stdout=theirs, stderr=theirs)
        self.process = psutil.Process(self.child.pid)
        os.close(theirs)

    def wait_for(self, text: bytes) -> None:
        seen, deadline_s = b"", time.monotonic() + PATIENCE_S
        while text not in seen:
            if not select.select([self._ours], [], [], max(deadline_s - time.monotonic(), 0))[0]:
                raise TimeoutError(f"the app never showed {text!r}")
            seen += os.read(self._ours, 1 << 16)

    def rest(self, seconds: float) -> None:
        deadline_s = time.monotonic() + seconds
        while (left_s := deadline_s - time.monotonic()) > 0:
            if select.select([self._ours], [], [], left_s)[0]:
                os.read(self._ours, 1 << 16)

    def answer_s(self, key: bytes, effect: bytes) -> float:
        started_s = time.perf_counter()
        os.write(self._ours, key)
        self.wait_for(effect)
        return time.perf_counter() - started_s

    def cpu_s(self) -> float:
        return sum(self.process.cpu_times()[:2])

    def close(self) -> None:
        self.child.kill()
        self.child.wait()
        os.close(self._ours)


def write_campaign(case: Case, path: Path) -> None:
    """Its demo, which has four series at each of five levels, or the same at finer levels."""
    demo, levels = case.checkout / demo_campaign_path().relative_to(THIS_TREE), case.levels
    campaign: Any = tomlkit.parse(demo.read_text(encoding="utf-8"))
    if levels != len(campaign["treatment"]["levels"]):
        shares = [number / (levels - 1) for number in range(levels)]
        campaign["treatment"]["levels"] = [round(12 * each, 2) for each in shares]
        campaign["treatment"]["k_v_estimate"] = [round(1 + 0.3 * each, 3) for each in shares]
    path.write_text(tomlkit.dumps(campaign), encoding="utf-8")


@contextmanager
def running(case: Case, database: Path, speed: int, until: Callable[[], bool]) -> Iterator[None]:
    """Enters once the campaign has got that far."""
    options = ("--db", database, "--headless", "--simulate", "--speed", speed)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with case.start("run", database.with_suffix(".toml"), *options, **quiet) as run:
        try:
            deadline_s = time.monotonic() + PATIENCE_S
            while not until():
                if run.poll() is not None or time.monotonic() > deadline_s:
                    raise SystemExit(f"The campaign did not get that far: {run.args!r}")
                time.sleep(0.2)
            yield
        finally:
            run.terminate()


def count_results(database: Path) -> int:
    try:
        with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as db:
            return int(db.execute("SELECT count(*) FROM outcomes").fetchone()[0])
    except sqlite3.OperationalError:  # not made yet
        return 0


def pad(database: Path, samples: int) -> None:
    sql = """SELECT test_id, count(*), max(number) FROM samples
             WHERE test_id IN (SELECT test_id FROM outcomes) GROUP BY test_id"""
    with closing(sqlite3.connect(database, isolation_level=None)) as db:
        tests = db.execute(sql).fetchall() if samples else []
        for test_id, count, last in tests:
            copies = samples // (len(tests) * count) + 1
            db.execute(PAD, {"id": test_id, "last": last, "copies": copies})


def all_run(case: Case, database: Path) -> bool:
    machines = json.loads(case.output("status", database, "--json"))["machines"]
    return all(each["state"] == "running" for each in machines)


def attach(case: Case, database: Path) -> tuple[float, float]:
    """The wall time and the CPU time until the machines' readings are on the screen."""
    started_s = time.perf_counter()
    with closing(Terminal(case, database)) as terminal:
        terminal.wait_for(b"Freq.")
        return time.perf_counter() - started_s, terminal.cpu_s()


class Session:
    """A person at one app."""

    def __init__(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self._answers_s: dict[str, list[float]] = {name: [] for name, _, _ in TOUR}
        self._memory_MB: list[float] = []
        self._keys_cpu_s = 0.0
        terminal.wait_for(b"Freq.")
        # The diagram appears when the first evaluation is done.
        terminal.answer_s(b"3", b"log-log")
        terminal.answer_s(b"1", b"Freq.")
        terminal.rest(5)
        before_s = terminal.cpu_s()
        terminal.rest(IDLE_S)
        self._idle_s = terminal.cpu_s() - before_s

    def tour(self) -> None:
        terminal = self._terminal
        # What the app has drawn while the others had their turn.
        terminal.rest(0.3)
        before_s = terminal.cpu_s()
        for name, key, effect in TOUR:
            self._answers_s[name].append(terminal.answer_s(key, effect))
            terminal.rest(0.3)
        self._keys_cpu_s += terminal.cpu_s() - before_s
        self._memory_MB.append(terminal.process.memory_info().rss / 1e6)

    def figures(self) -> dict[str, float]:
        by_key, memory_MB = self._answers_s, self._memory_MB
        all_s = [each for times_s in by_key.values() for each in times_s]
        return {
            **{f"  {name}, median ms": median(times_s) * 1e3 for name, times_s in by_key.items()},
            "key, median ms": median(all_s) * 1e3,
            "key, 99 % within ms": quantiles(all_s, n=100, method="inclusive")[-1] * 1e3,
            "key, slowest ms": max(all_s) * 1e3,
            "key, ms of CPU": self._keys_cpu_s / len(all_s) * 1e3,
            "idle, % of a core": self._idle_s / IDLE_S * 100,
            "memory, MB": memory_MB[-1],
            # Textual's caches are bounded, but take a while to fill.
            "memory growth, MB": memory_MB[-1] - memory_MB[len(memory_MB) // 6],
        }


@contextmanager
def half_done(case: Case, database: Path) -> Iterator[Path]:
    """Half of the campaign is done, and two tests go on in real time."""
    write_campaign(case, database.with_suffix(".toml"))
    with running(case, database, 100_000, lambda: count_results(database) >= 20 * case.levels):
        pass
    pad(database, case.samples)
    with running(case, database, 1, lambda: all_run(case, database)):
        yield database


def measure(cases: list[Case], rounds: int) -> list[dict[str, float]]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        os.environ["RUNOUT_HOME"] = folder
        runs = [
            (case, stack.enter_context(half_done(case, Path(folder, f"{number}.db"))))
            for number, case in enumerate(cases)
        ]
        attaches = zip(*([attach(*run) for run in runs] for _ in range(ATTACHES)), strict=True)
        sessions = [Session(stack.enter_context(closing(Terminal(*run)))) for run in runs]
        for _ in range(rounds):
            for session in sessions:
                session.tour()
        return [
            {
                "database, MB": database.stat().st_size / 1e6,
                "attach, median ms": median(wall_s for wall_s, _ in times) * 1e3,
                "attach, ms of CPU": median(cpu_s for _, cpu_s in times) * 1e3,
                **session.figures(),
            }
            for (_, database), times, session in zip(runs, attaches, sessions, strict=True)
        ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10_000_000)
    parser.add_argument("--rounds", type=int, default=50, help=f"of {len(TOUR)} keys each")
    options = parser.parse_args()
    with released_tree() as released:
        cases = {
            "20 series": Case(THIS_TREE, 5, options.samples),
            "200 series": Case(THIS_TREE, 50, 0),
            RELEASE: Case(released, 5, options.samples),
        }
        figures = dict(zip(cases, measure(list(cases.values()), options.rounds), strict=True))
    usual, large = figures["20 series"], figures["200 series"]
    print(f"{f'{options.samples:,} samples':30}", *(f"{name:>10}" for name in figures))
    for row in usual:
        print(f"{row:30}", *(f"{each[row]:10.1f}" for each in figures.values()))
    limits = (
        ("attach, median ms", usual, MOST_ATTACH_S * 1e3),
        ("key, 99 % within ms", usual, MOST_KEY_S * 1e3),
        ("key, 99 % within ms", large, MOST_KEY_S * 1e3),
        ("key, median ms", large, MOST_KEY_RATIO * usual["key, median ms"]),
        ("key, median ms", usual, figures[RELEASE]["key, median ms"]),
        ("idle, % of a core", usual, MOST_IDLE_SHARE * 100),
        ("memory growth, MB", usual, MOST_GROWTH_MB),
    )
    missed = [(row, each[row], most) for row, each, most in limits if each[row] > most]
    for row, value, most in missed:
        print(f"missed: {row} is {value:.1f}, above {most:.1f}")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
