"""From a database to the figures that the app shows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from assessment.statistics import Interval
from rig.evaluation import Evaluation, SeriesEvaluation, Treatment, evaluate
from rig.evaluation.ranks import Rank, ranked
from rig.figures import (
    AS_GIVEN,
    COUNT,
    DESIGN_LOAD,
    LEVEL,
    LIFE,
    LOAD,
    RATIO,
    SLOPE,
    Rounding,
    percent,
)
from rig.present.results import mark
from rig.present.summary import counts_text, strength_cycles
from rig.present.warnings import Remark, ranked_warnings, worded
from rig.series import references
from rig.store import Store
from rig.wording import _
from tui.app.evaluation.fits import (
    Band,
    Comparison,
    Findings,
    Fits,
    Prospect,
    Prospects,
    SeriesFigures,
    Span,
    TestPoint,
)

Figure = tuple[str, str, str]


class Evaluator:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._last: tuple[int, Evaluation] | None = None

    def fits(self) -> Fits:
        with Store.open(self._path, readonly=True) as store:
            revision = store.events.revision()
            dataset = store.dataset(revision)
        evaluation = evaluate(dataset)
        self._last = revision, evaluation
        reference_of = references(dataset.series)
        general, lives = _general_remarks(evaluation), strength_cycles(evaluation)
        series = {
            each.name: _figures(
                each, evaluation, reference_of.get(each.name), general, lives.get(each.name)
            )
            for each in evaluation.series
        }
        return Fits(revision, series, _comparisons(evaluation))

    def prospects(self) -> Prospects:
        """For the results of the last `fits`."""
        assert self._last is not None
        revision, evaluation = self._last
        if (outlook := evaluation.outlook()) is None:
            return Prospects(revision, 0, False, ())
        now = {each.series: each.now_percent for each in outlook.prospects}
        then = {each.series: each.then_percent for each in outlook.prospects}
        rows = (
            Prospect(name, now.get(name), then.get(name), outlook.spend.get(name, 0))
            for name in dict.fromkeys((*outlook.spend, *now))
        )
        is_of_k_v = any(each.reference for each in outlook.prospects)
        return Prospects(revision, outlook.specimens, is_of_k_v, tuple(rows))


def _general_remarks(evaluation: Evaluation) -> list[Remark]:
    """As everywhere in the app, without the cures that name a flag of a command."""
    return [
        Remark(worded(warning, cures=False), serious=rank is Rank.SERIOUS)
        for rank, warning in ranked(evaluation.warnings)
        if rank is not Rank.DETAIL
    ]


def _span(interval: Interval) -> Span:
    return Span(float(interval.value), float(interval.low), float(interval.high))


def _band(*columns: Sequence[float]) -> Band:
    return Band(*(tuple(map(float, column)) for column in columns))


def _figure(name: str, estimate: Interval, rounding: Rounding, unit: str = "") -> Figure:
    return name, f"{rounding.text(estimate.value)} {unit}".rstrip(), f"({rounding.span(estimate)})"


def _figures(
    series: SeriesEvaluation,
    evaluation: Evaluation,
    reference: str | None,
    general: list[Remark],
    cycles: int | None,
) -> SeriesFigures:
    excluded = [each.result for each in series.left_out if each.result.excluded_because]
    points = tuple(
        TestPoint(each.cycles, each.load, mark(each), each.outcome, each in excluded)
        for each in (*excluded, *series.retests, *series.used)
        if each.cycles and each.load > 0
    )
    own = ranked_warnings(evaluation, series, cures=False)
    remarks = sorted(own + general, key=lambda each: not each.serious)
    line, strength = series.line, series.strength if series.used else None
    return SeriesFigures(
        unit=series.unit,
        strength=_span(strength) if strength else None,
        k_v=_span(series.k_v) if series.k_v and series.used else None,
        reference=reference,
        points=points,
        line=_band(line.cycles, line.median, line.low, line.high) if line else None,
        findings=Findings(
            tuple(_series_figures(series, evaluation, cycles)),
            tuple((each.text, each.serious) for each in remarks),
        ),
        k_v_over_life=tuple(
            (each.cycles, _span(each.k_v), bool(each.extrapolated))
            for each in series.k_v_over_life
            if each.k_v
        ),
    )


def _series_figures(
    series: SeriesEvaluation, evaluation: Evaluation, cycles: int | None
) -> Iterator[Figure]:
    if series.strength and series.used:
        yield _figure(_("Strength"), series.strength, LOAD, series.unit)
        if cycles:
            yield _("Cycles"), COUNT.text(cycles), ""
    if line := series.line:
        source = {
            "own": _("its own"),
            "campaign": _("the campaign's"),
            "assumed": _("assumed"),
        }[line.slope_from]
        yield _("Slope k"), SLOPE.text(line.k.value), f"({SLOPE.span(line.k)}), {source}"
        if line.knee_cycles:
            yield _figure(_("Knee"), line.knee_cycles, LIFE)
    if series.design_strength and series.used:
        survival = _("{share} survival", share=percent(evaluation.basis.survival))
        design = f"{DESIGN_LOAD.text(series.design_strength)} {series.unit}"
        yield _("Design strength"), design, f"({survival})"
    yield _("Results"), "", counts_text(series)
    yield _("Method"), "", _("{method}; 95 % intervals", method=evaluation.method)


def _comparisons(evaluation: Evaluation) -> dict[str, Comparison]:
    """Over the level of a treatment, or else one series beside the other."""
    by_reference: dict[str, list[tuple[str, Interval]]] = defaultdict(list)
    for each in evaluation.series:
        if each.k_v and each.used:
            by_reference[each.k_v.reference].append((each.name, each.k_v))
    found = {
        reference: Comparison(
            tuple((number, _span(k_v)) for number, (_name, k_v) in enumerate(compared, 1)),
            level_unit=None,
            curve=None,
            findings=Findings(
                (
                    ("0", "", reference),
                    *(
                        (str(number), RATIO.with_span(k_v), name)
                        for number, (name, k_v) in enumerate(compared, 1)
                    ),
                )
            ),
        )
        for reference, compared in by_reference.items()
    }
    return found | {t.reference: _over_level(t) for t in evaluation.treatments if t.points}


def _over_level(treatment: Treatment) -> Comparison:
    unit, curve = treatment.level_unit, treatment.curve
    figures = [(_("Reference"), "", treatment.reference)]
    if curve:
        name, value, span = _figure(_("Best level"), curve.best_level, LEVEL, unit)
        figures.append(
            (name, value, _("{span}, or beyond", span=span) if curve.best_at_edge else span)
        )
    figures += [
        _figure(f"{AS_GIVEN.text(level)} {unit}", k_v, RATIO)
        for level, _name, k_v in treatment.points
    ]
    return Comparison(
        tuple((float(level), _span(k_v)) for level, _name, k_v in treatment.points),
        unit,
        _band(curve.levels, curve.k_v, curve.low, curve.high) if curve else None,
        Findings(
            tuple(figures), tuple((worded(each, cures=False), False) for each in treatment.warnings)
        ),
    )
