"""CPU time of the simulated ADI campaign: beside the release, and at ten times the size.

python benchmarks/campaign_speed.py [--repeats N] [--factor N]

Counts all processes of the run. Needs Linux or macOS.
"""

import argparse
import re
import sqlite3
import statistics
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from released import THIS_TREE, cpu_s, released_tree

from rig.campaign import demo_campaign_path

SPECIMENS = 200


class Times(NamedTuple):
    cpu_s: float
    wall_s: float

    def __str__(self) -> str:
        return f"{self.cpu_s:.1f} s of CPU, {self.wall_s:.1f} s on the clock"


def measure(tree: Path, campaign_text: str, specimens: int) -> Times:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "adi.toml").write_text(campaign_text, "utf-8")
        options = ["--db", "x.db", "--headless", "--planner", "staircase"]
        started_s = time.monotonic()
        used_s = cpu_s(tree, Path(folder), "run", "adi.toml", *options)
        wall_s = time.monotonic() - started_s
        with closing(sqlite3.connect(Path(folder, "x.db"))) as database:
            (count,) = database.execute("SELECT count(*) FROM results").fetchone()
    if count != specimens:
        raise SystemExit(f"{tree} gave {count} results in place of {specimens}")
    return Times(used_s, wall_s)


def enlarged(campaign_text: str, factor: int) -> str:
    """More rolling forces over the same range, so more series of ten specimens each."""
    shares = [index / (5 * factor - 1) for index in range(5 * factor)]
    lists = {
        "levels": [round(12 * each, 2) for each in shares],
        "k_v_estimate": [round(1 + 0.3 * each, 3) for each in shares],
    }
    for key, values in lists.items():
        campaign_text = re.sub(rf"(?m)^{key} = .*$", f"{key} = {values}", campaign_text)
    return campaign_text


def median(runs: list[Times]) -> Times:
    return Times(*map(statistics.median, zip(*runs, strict=True)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--factor", type=int, default=10)
    options = parser.parse_args()
    with released_tree() as released:
        # The release reads none of the keys that came later.
        text = (released / demo_campaign_path().relative_to(THIS_TREE)).read_text("utf-8")
        pairs = [
            [measure(tree, text, SPECIMENS) for tree in (THIS_TREE, released)]
            for _ in range(options.repeats)
        ]
    now, then = (median(list(runs)) for runs in zip(*pairs, strict=True))
    share = now.cpu_s / then.cpu_s
    print(f"released: {then}\nnow: {now}; {share:.2f} of the released CPU time", flush=True)
    factor = options.factor
    if factor == 1:
        return int(share > 0.5)
    large = measure(THIS_TREE, enlarged(text, factor), factor * SPECIMENS)
    growth = large.cpu_s / now.cpu_s
    print(f"{factor * SPECIMENS:,} specimens: {large}; {growth:.1f} times the CPU time")
    return int(share > 0.5 or growth > 1.2 * factor)


if __name__ == "__main__":
    sys.exit(main())
