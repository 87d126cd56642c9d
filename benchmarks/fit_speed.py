"""The whole-curve fit beside pyLife's MaxLikeFull, and refits and decisions at two sizes.

All data are simulated. Times are CPU times. --no-pylife leaves the comparison out.
"""

import os
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from statistics import median
from typing import TypeVar

# As in the `runout` command. A spinning second thread would count as CPU time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from assessment.joint.group_fit import fit_group
from assessment.joint.posterior import posterior_of
from assessment.observation import Observation
from assessment.planning import Allowance, Staircase, choose_test
from assessment.statistics import whole_curve
from rig.campaign import (
    campaign_design,
    demo_campaign_path,
    load_campaign,
    plan_campaign,
    simulation_setup,
)
from rig.evaluation import evaluate
from rig.evaluation.joint_input import joint_series
from rig.results import Dataset, Outcome, Result
from simulators.study import run_study

LEAST_SPEED_UP = 100
MOST_REFIT_S = 0.25
# For ten times the series.
MOST_GROWTH = 12
# So that 50 runs take 20 s on two cores.
MOST_STUDY_RUN_S = 0.8
STUDY_RUNS = 4
ROUNDS = 5
# Rounding in the sum of 30 logarithms.
SAME_LIKELIHOOD = 1e-9
DATA_SETS = 5
LIMIT_CYCLES = 10_000_000

Value = TypeVar("Value")


def timed(work: Callable[[], Value], repeats: int = 1) -> tuple[Value, float]:
    started = time.process_time()
    values = [work() for _ in range(repeats)]
    return values[0], (time.process_time() - started) / repeats


def tested(random: np.random.Generator, load: float, strength: float, limit: int) -> Observation:
    if load < strength * 10 ** random.normal(0, 0.03):
        return Observation(load, limit, failed=False)
    life = limit / 10 * (load / strength) ** -8 * 10 ** random.normal(0, 0.2)
    return Observation(load, round(min(life, limit - 1)), failed=True)


def thirty_specimens(random: np.random.Generator) -> list[Observation]:
    """With two mixed levels or more, without which pyLife fits another model."""
    while True:
        loads = (285.0, 300.0, 315.0, 360.0, 400.0, 440.0) * 5
        tests = [tested(random, load, 300, LIMIT_CYCLES) for load in loads]
        broken, whole = ({t.load for t in tests if t.failed == kind} for kind in (True, False))
        if len(broken & whole) >= 2:
            return tests


def beside_pylife() -> bool:
    pandas, woehler = import_module("pandas"), import_module("pylife.materialdata.woehler")
    random, ratios, gains = np.random.default_rng(0), [], []
    for _ in range(DATA_SETS):
        tests = thirty_specimens(random)
        rows = [(each.load, each.cycles, each.failed) for each in tests]
        data = pandas.DataFrame(rows, columns=["load", "cycles", "fracture"]).fatigue_data
        with warnings.catch_warnings(action="ignore"):
            theirs, their_s = timed(woehler.MaxLikeFull(data).analyze)
        ours, our_s = timed(partial(whole_curve, tests), repeats=100)
        judge = woehler.likelihood.LikelihoodHighestMixedLevel(data).likelihood_total
        our_value, their_value = (
            judge(curve.SD, curve.TS, curve.k_1, curve.ND, curve.TN) for curve in (ours, theirs)
        )
        ratios.append(their_s / our_s)
        gains.append(our_value - their_value)
        print(
            f"pyLife {their_s:.2f} s, Runout {1e3 * our_s:.2f} ms: {ratios[-1]:,.0f} times faster; "
            f"pyLife's own log-likelihood is {gains[-1]:+.1e} at our fit"
        )
    print(f"Median speed-up {median(ratios):,.0f} (target {LEAST_SPEED_UP})")
    return min(ratios) >= LEAST_SPEED_UP and min(gains) >= -SAME_LIKELIHOOD


def finished_campaign(copies: int) -> Dataset:
    """The ADI campaign, with so many times its materials."""
    random, planned = np.random.default_rng(0), plan_campaign(load_campaign(demo_campaign_path()))
    series = [
        replace(each, name=f"{copy}/{each.name}", material=f"{copy}/{each.material}")
        for copy in range(copies)
        for each in planned.series
    ]
    results: list[Result] = []
    for each in series:
        assert each.plan is not None
        rule, tests = Staircase(each.plan.expected_load, 15), list[Observation]()
        for _ in range(10):
            test = tested(random, rule.next_load(tests), 1.05 * rule.start, each.runout_cycles or 0)
            tests.append(test)
            outcome = Outcome.FAILURE if test.failed else Outcome.RUNOUT
            results.append(
                Result(len(results), each.name, "", test.load, int(test.cycles or 0), outcome)
            )
    return Dataset("benchmark", tuple(series), tuple(results), simulated=True)


def from_nothing(work: Callable[[], object]) -> None:
    """A running campaign fits only the group that has a new result. This fits them all."""
    fit_group.cache_clear()
    posterior_of.cache_clear()
    work()


def tasks(campaign: Dataset) -> dict[str, Callable[[], object]]:
    series = joint_series(campaign)
    priors, observations = [s.prior for s in series], {s.name: s.observations for s in series}
    allowed = [Allowance(each.name, 1000, 1) for each in series]
    return {
        "Refit, per series": partial(evaluate, campaign, method="series"),
        "Refit, joint": partial(evaluate, campaign, method="joint"),
        "Decision": partial(choose_test, priors, observations, allowed),
        "Decision with a target": partial(choose_test, priors, observations, allowed, (), 0, 1.0),
    }


def refits() -> bool:
    small, large, is_met = tasks(finished_campaign(1)), tasks(finished_campaign(10)), True
    for name in small:
        # In turns and for equally long, as a short run more often meets a quiet moment of the PC.
        rounds = [
            [timed(partial(from_nothing, w[name]), n)[1] for w, n in ((small, 10), (large, 1))]
            for _ in range(ROUNDS)
        ]
        once, tenfold = map(median, zip(*rounds, strict=True))
        print(f"{name}: 20 series {once:.4f} s, 200 series {tenfold / once:.1f} times as long")
        is_met &= once < MOST_REFIT_S and tenfold < MOST_GROWTH * once
    print(f"Targets: {MOST_REFIT_S} s, and {MOST_GROWTH} times")
    return is_met


def studies() -> bool:
    campaign, slowest = load_campaign(demo_campaign_path()), 0.0
    for planner, specimens in (("staircase", 200), ("adaptive", 100)):
        plan = plan_campaign(campaign, specimens)
        design = campaign_design(campaign, plan, planner)
        setup = simulation_setup(campaign, plan.series, seed=1)
        seconds = timed(partial(run_study, design, setup, STUDY_RUNS))[1] / STUDY_RUNS
        slowest = max(slowest, seconds)
        print(f"One campaign of a study, {planner} {specimens}: {seconds:.2f} s")
    return slowest < MOST_STUDY_RUN_S


if __name__ == "__main__":
    checks = [refits, studies] if "--no-pylife" in sys.argv else [beside_pylife, refits, studies]
    passed = [check() for check in checks]
    sys.exit(int(not all(passed)))
