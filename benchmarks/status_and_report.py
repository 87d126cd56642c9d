"""CPU time of `status` and `report` on the finished ADI campaign, beside the first release's."""

import statistics
import sys
import tempfile
from pathlib import Path

from released import THIS_TREE, cpu_s, released_tree

ROUNDS = 5
COMMANDS = (("status",), ("report", "-o", "report.html"))
TARGET_RATIO = 0.5


def main() -> int:
    with released_tree() as released, tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = {"released": (released, "old.db"), "now": (THIS_TREE, "new.db")}
        for tree, database in cases.values():
            cpu_s(tree, folder, "demo", "--headless", "--db", database)
        cases["now, on format 1"] = THIS_TREE, "old.db"
        worst = 0.0
        for command in COMMANDS:
            rounds = [
                [cpu_s(tree, folder, *command, database) for tree, database in cases.values()]
                for _ in range(ROUNDS)
            ]
            medians_s = list(map(statistics.median, zip(*rounds, strict=True)))
            for case, time_s in zip(cases, medians_s, strict=True):
                share = time_s / medians_s[0]
                print(f"{command[0]}, {case}: {time_s:.2f} s, {share:.2f} of the released time")
            worst = max(worst, max(medians_s[1:]) / medians_s[0])
    return int(worst > TARGET_RATIO)


if __name__ == "__main__":
    sys.exit(main())
