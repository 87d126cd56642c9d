"""The hidden truth of a simulated campaign: what each specimen really bears."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random
from typing import Annotated, Any

from pydantic import Field

from assessment.errors import unknown
from assessment.fkm import mean_per_amplitude, mean_stress_factor
from assessment.message import label
from drivers.settings import checked
from simulators.habits import HabitsTable

LARGEST_PREDICTION_ERROR = 0.12
# A failing specimen has to break, not only crack, before the runout limit.
LONGEST_LIFE_SHARE = 0.9
FLAWED_STRENGTH_SHARE = 0.6
# Even without a fatigue limit, this share of the strength does no damage that a test could show.
HARMLESS_SHARE = 0.01

Share = Annotated[float, Field(ge=0, le=1)]


class SimulationTable(HabitsTable):
    """A campaign's [simulation] table. Scatters are standard deviations of log10."""

    s_log: float = Field(default=0.03, ge=0, le=0.5)
    median_MPa: dict[str, Annotated[float, Field(gt=0, le=1e5)]] = Field(default_factory=dict)
    slope_k: float = Field(default=6.0, ge=1, le=50)
    knee_cycles: float = Field(default=1e6, ge=1)
    s_log_n: float = Field(default=0.1, ge=0, le=1)
    treated_slope_k: float | None = Field(default=None, ge=1, le=50)
    treated_knee_factor: float = Field(default=1.0, ge=0.01, le=100)
    treated_scatter_factor: float = Field(default=1.0, ge=0, le=10)
    life_follows_strength: bool = True
    fatigue_limit: bool = True
    mean_stress_sensitivity: float = Field(default=0.3, ge=0, lt=1)
    flaw_rate: Share = 0.0
    sudden_fracture_rate: Share = 0.0
    loose_clamp_rate: Share = 0.0
    stiffness_kN_per_mm: float = Field(default=40.0, ge=1, le=10_000)
    mass_kg: float = Field(default=100.0, ge=1, le=5000)
    warming_Hz: float = Field(default=0.3, ge=0, le=10)
    warming_s: float = Field(default=200.0, gt=0)
    noise_Hz: float = Field(default=0.003, ge=0, le=1)
    ramp_s: float = Field(default=2.0, ge=0, le=3600)

    def check_series(self, names: Iterable[str]) -> None:
        """Raises InputError if `median_MPa` lists a series that is not among `names`."""
        known = list(names)
        for name in self.median_MPa:
            if name not in known:
                raise unknown(label("series"), name, known)


@dataclass(frozen=True)
class TrueSeries:
    """`median_MPa` is the nominal amplitude that half survive, at the series' own mean."""

    name: str
    median_MPa: float
    MPa_per_kN: float
    mean_per_amplitude: float
    runout_cycles: int
    is_treated: bool = False


@dataclass(frozen=True)
class TrueSpecimen:
    """`knee_cycles` is its life just above its strength. Its clamp slips from `slips_at_cycles`."""

    series: TrueSeries
    table: SimulationTable
    strength_MPa: float
    knee_cycles: float
    stiffness_factor: float
    flawed: bool
    breaks_suddenly: bool
    slips_at_cycles: float

    @property
    def slope_k(self) -> float:
        return _slope_k(self.table, self.series)

    def after_runout(self) -> "TrueSpecimen":
        """The same specimen, trained or damaged by a test that it has survived."""
        return replace(
            self,
            strength_MPa=self.strength_MPa * (1 + self.table.retest_gain),
            knee_cycles=self.knee_cycles * (1 - self.table.retest_damage),
        )

    def life(self, stress_MPa: float, mean_MPa: float | None = None) -> float:
        """Cycles to failure at this amplitude: N = N_D (S/σ_a)^k, and infinite up to S.

        Lives bend away below the runout limit, so that a specimen fails within it exactly if
        the amplitude is above its strength. Without a fatigue limit, the line is straight and
        passes S at the runout limit. Without `mean_MPa`, the series' own ratio holds.
        """
        if mean_MPa is not None:
            m = self.table.mean_stress_sensitivity
            own = _mean_factor(m, 1.0, self.series.mean_per_amplitude)
            stress_MPa *= own / _mean_factor(m, stress_MPa, mean_MPa)
        has_limit = self.table.fatigue_limit
        if stress_MPa <= self.strength_MPa * (1 if has_limit else HARMLESS_SHARE):
            return math.inf
        basquin = self.knee_cycles * math.pow(self.strength_MPa / stress_MPa, self.slope_k)
        if not has_limit:
            return max(basquin, 1.0)
        longest = LONGEST_LIFE_SHARE * self.series.runout_cycles
        return max(basquin / math.pow(1 + (basquin / longest) ** 6, 1 / 6), 1.0)


@lru_cache(maxsize=256)
def _mean_factor(sensitivity: float, amplitude_MPa: float, mean_MPa: float) -> float:
    return float(mean_stress_factor(sensitivity, amplitude_MPa, mean_MPa))


class Truth:
    """Made from a `MachineSpec.simulation`. All of it follows from the seed and from names."""

    def __init__(self, simulation: Mapping[str, Any]) -> None:
        self.seed = int(simulation.get("seed", 0))
        self.table = checked(SimulationTable, simulation.get("table") or {}, "simulation")
        planned = simulation.get("series", ())
        self.series = {
            each["name"]: TrueSeries(
                each["name"],
                self.table.median_MPa.get(each["name"]) or self._default_median(each, planned),
                each["MPa_per_kN"],
                mean_per_amplitude(each["stress_ratio"]),
                simulation["runout_cycles"],
                bool(each["level"] or each.get("reference")),
            )
            for each in planned
        }

    def median_MPa(self, series: str) -> float:
        return self.series[series].median_MPa

    def slope_k(self, series: str) -> float:
        return _slope_k(self.table, self.series[series])

    def specimen(self, series: str | TrueSeries, specimen_id: str) -> TrueSpecimen:
        """log10 of its strength is normal about the series' median."""
        own = self.series[series] if isinstance(series, str) else series
        table, random = self.table, Random(repr((self.seed, own.name, specimen_id)))
        s_log = table.s_log * (table.treated_scatter_factor if own.is_treated else 1)
        strength_MPa = own.median_MPa * 10 ** random.gauss(0, s_log)
        knee_cycles: float = own.runout_cycles
        if table.fatigue_limit:
            knee_cycles = min(table.knee_cycles, own.runout_cycles / 2)
            knee_cycles *= table.treated_knee_factor if own.is_treated else 1
        knee_cycles *= 10 ** random.gauss(0, table.s_log_n)
        if not table.life_follows_strength:
            knee_cycles *= (own.median_MPa / strength_MPa) ** _slope_k(table, own)
        flawed = random.random() < table.flaw_rate
        sudden = random.random() < table.sudden_fracture_rate
        slips = random.random() < table.loose_clamp_rate
        slips_at_cycles = knee_cycles * random.uniform(0.02, 0.1)
        return TrueSpecimen(
            own,
            table,
            strength_MPa * (FLAWED_STRENGTH_SHARE if flawed else 1),
            knee_cycles,
            random.uniform(0.98, 1.02),
            flawed,
            sudden,
            slips_at_cycles if slips else math.inf,
        )

    def _default_median(
        self, own: Mapping[str, Any], planned: Sequence[Mapping[str, Any]]
    ) -> float:
        """Near the prediction. K_V is a parabola over the level, fitted to the estimates."""
        random = Random(repr((self.seed, _family(own))))
        untreated_factor = random.uniform(0.96, 1.04)
        optimum_share, gain_factor = random.uniform(0.7, 0.9), random.uniform(0.9, 1.15)
        # A series that a script adds later must not move the truth of the others.
        treated = [
            each
            for each in planned
            if _family(each) == _family(own) and each["level"] and not each.get("added")
        ]
        error = untreated_factor
        if own["level"] and treated:
            optimum = optimum_share * max((each["level"] for each in treated), key=abs)

            def shape(series: Mapping[str, Any]) -> float:
                return float(1 - (1 - series["level"] / optimum) ** 2)

            gain = sum(shape(each) * (each["k_v_estimate"] - 1) for each in treated)
            gain *= gain_factor / sum(shape(each) ** 2 for each in treated)
            error *= (1 + gain * shape(own)) / own["k_v_estimate"]
        error = min(max(error, 1 - LARGEST_PREDICTION_ERROR), 1 + LARGEST_PREDICTION_ERROR)
        return float(own["median_MPa"] * error)


def _slope_k(table: SimulationTable, series: TrueSeries) -> float:
    return (series.is_treated and table.treated_slope_k) or table.slope_k


def _family(series: Mapping[str, Any]) -> tuple[str, str, float]:
    return series["material"], series["specimen"], float(series["stress_ratio"])
