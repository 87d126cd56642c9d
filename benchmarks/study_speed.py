"""CPU time of `runout study` on the ADI campaign, beside the first release's."""

import statistics
import sys

from released import THIS_TREE, cpu_s, released_tree

from rig.campaign import demo_campaign_path

ROUNDS = 3
PLANS = (("staircase", 200), ("adaptive", 100))


def main() -> int:
    worst = 0.0
    with released_tree() as released:
        campaign = released / demo_campaign_path().relative_to(THIS_TREE)
        for planner, specimens in PLANS:
            options = f"--planner {planner} --specimens {specimens} --runs 50 --jobs 1"
            command = ("study", campaign.name, *options.split())
            rounds = [
                [cpu_s(tree, campaign.parent, *command) for tree in (THIS_TREE, released)]
                for _ in range(ROUNDS)
            ]
            now_s, then_s = map(statistics.median, zip(*rounds, strict=True))
            print(f"{options}: {now_s:.1f} s, {now_s / then_s:.2f} of the released {then_s:.1f} s")
            worst = max(worst, now_s / then_s)
    return int(worst > 1)


if __name__ == "__main__":
    sys.exit(main())
