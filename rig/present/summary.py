"""The results of an evaluation as tables: strengths, S-N lines, K_V, and comparisons."""

from collections.abc import Mapping, Sequence

import numpy as np

from assessment.message import Message, label
from assessment.statistics import Interval
from rig.evaluation import Evaluation, Method, SeriesEvaluation
from rig.figures import (
    COUNT,
    DESIGN_LOAD,
    DESIGN_RATIO,
    LEVEL,
    LOAD,
    MILLIONS,
    RATIO,
    SCATTER,
    SLOPE,
    Number,
    percent,
    with_unit,
)
from rig.present.tables import Table, table
from rig.wording import _, say

SLOPE_SOURCES = {"own": label("own"), "campaign": label("campaign"), "assumed": label("assumed")}
AGAINST_GUIDE = {"above": label("higher"), "below": label("lower"), "covers": label("agrees")}
MEAN = Message("statistics.mean", "Mean")
DEVIATION = Message("statistics.deviation", "Deviation")
AT_THE_CYCLES = label(
    "The series have no common runout limit: each strength holds at the cycles beside it."
)
EXTRAPOLATED_MARK = "*"


def common_unit(series: Sequence[SeriesEvaluation]) -> str:
    """Empty where the series differ in their units."""
    units = {each.unit for each in series}
    return min(units) if len(units) == 1 else ""


def strength_cycles(evaluation: Evaluation) -> dict[str, int | None]:
    """The life at which each strength holds. Empty if all hold at one runout limit."""
    limits = {s.name: s.series.runout_cycles for s in evaluation.series if s.strength}
    if len(set(limits.values())) == 1 and None not in limits.values():
        return {}
    if evaluation.joint and evaluation.signed_method is Method.JOINT:
        has_lives = (s.name for s in evaluation.series if s.strength and s.sn)
        return limits | {name: round(evaluation.joint.series[name].cycles) for name in has_lives}
    return limits


def k_v_cycles(
    series: SeriesEvaluation, evaluation: Evaluation, lives: Mapping[str, int | None]
) -> str:
    """The joint model compares at the reference's life, and the others at each series' own."""
    names = (series.name, series.k_v.reference) if series.k_v else ()
    compared = names[1:] if evaluation.signed_method is Method.JOINT else names
    return " / ".join(
        dict.fromkeys(COUNT.text(lives[name]) for name in compared if lives.get(name))
    )


def row_name(series: SeriesEvaluation, unit: str) -> str:
    return series.name if unit else with_unit(series.name, series.unit)


def no_strength_text(evaluation: Evaluation) -> str:
    return _(
        "These results give no fatigue strength by this method: {method}.", method=evaluation.method
    )


def strength_table(evaluation: Evaluation) -> list[Table]:
    unit, basis = common_unit(evaluation.series), evaluation.basis
    lives = strength_cycles(evaluation)
    rows = [
        (
            row_name(each, unit),
            f"{each.failures}/{each.runouts}",
            COUNT(lives.get(each.name)),
            LOAD(each.strength),
            DESIGN_LOAD(each.design_strength),
            SCATTER(each.s_log.value if each.s_log else None),
        )
        for each in evaluation.series
    ]
    note = _(
        "x/o: failures/runouts. The median is the amplitude at the runout limit. Design "
        "strength: {survival} survival, {confidence} confidence, no safety factor. Method: "
        "{method}.",
        survival=percent(basis.survival),
        confidence=percent(basis.confidence),
        method=evaluation.method,
    )
    if any(lives.values()):
        note += " " + say(AT_THE_CYCLES)
    if any(each.s_log for each in evaluation.series):
        note += " " + _("s_log is the deviation of the strength's base-10 logarithm.")
    if not any(each.strength for each in evaluation.series):
        note = _("x/o: failures/runouts.") + " " + no_strength_text(evaluation)
    headers = (_("Series"), "x/o", _("Cycles"), _("Median"), _("Design value"), "s_log")
    return table(with_unit(_("Fatigue strength"), unit), headers, rows, note)


def line_table(evaluation: Evaluation) -> list[Table]:
    rows = [
        (
            each.name,
            SLOPE(line.k),
            say(SLOPE_SOURCES[line.slope_from]),
            millions(line.knee_cycles),
            point_text(each),
            SCATTER(line.s_log_n.value),
        )
        for each in evaluation.series
        if (line := each.line)
    ]
    note = _(
        "N = N_D (S_D/S)ᵏ, with the knee N_D in millions of cycles and the scatter s_logN of "
        "life. A slope is the series' own, drawn from the campaign, or assumed. A dash marks a "
        "knee that the results do not show."
    )
    headers = (_("Series"), "k", _("Slope"), "N_D/10⁶", _("Passes through"), "s_logN")
    return table(_("S-N line"), headers, rows, note)


def point_text(series: SeriesEvaluation) -> str:
    """A line without a knee and a strength needs a point: here a round life near its middle."""
    line = series.line
    if line is None or (line.knee_cycles and series.strength):
        return ""
    lg_cycles = np.log10(line.cycles)
    cycles = float(f"{10 ** lg_cycles.mean():.0e}")
    load = 10 ** np.interp(np.log10(cycles), lg_cycles, np.log10(line.median))
    return _(
        "{load} at {cycles}",
        load=f"{LOAD.text(load)} {series.unit}".strip(),
        cycles=COUNT.text(cycles),
    )


def millions(cycles: Interval | None) -> Number | None:
    if cycles is None:
        return None
    return MILLIONS(Interval(cycles.value / 1e6, cycles.low / 1e6, cycles.high / 1e6))


def k_v_table(evaluation: Evaluation) -> list[Table]:
    found = [(each, each.k_v) for each in evaluation.series if each.k_v]
    references = {k_v.reference for _series, k_v in found}
    is_by_level = all(k_v.like_for_like and each.series.level for each, k_v in found)
    lives = strength_cycles(evaluation)
    rows = [
        (
            each.name,
            k_v_cycles(each, evaluation, lives),
            "" if len(references) == 1 or is_by_level else k_v.reference,
            RATIO(k_v),
            DESIGN_RATIO(k_v.design),
            RATIO(k_v.guide_value),
            say(AGAINST_GUIDE[k_v.against_guide]) if k_v.against_guide else "",
        )
        for each, k_v in found
    ]
    caption = "K_V"
    if len(references) == 1:
        caption = _("K_V against {reference}", reference=min(references))
    elif is_by_level:
        caption = _("K_V against the untreated series of each material and specimen")
    notes = [_("The design value is the one-sided 95 % lower bound, rounded down.")]
    if any(k_v.guide_value for _series, k_v in found):
        notes.append(_("The last column says how the test compares with the FKM guide value."))
    headers = (
        _("Series"),
        _("Cycles"),
        _("Reference"),
        "K_V",
        _("Design value"),
        "FKM",
        _("Measured"),
    )
    return table(caption, headers, rows, " ".join(notes))


def at_cycles_table(evaluation: Evaluation) -> list[Table]:
    """Strength and K_V at the life that was asked for."""
    found = [(each, each.at_cycles) for each in evaluation.series if each.at_cycles]
    if not found:
        return []
    caption = _("Strength at {cycles:,} cycles", cycles=found[0][1].cycles)
    if any(point.k_v for _series, point in found):
        caption = _("Strength and K_V at {cycles:,} cycles", cycles=found[0][1].cycles)
    return _joint_table(caption, [each for each, _point in found], asked=True)


def joint_table(evaluation: Evaluation) -> list[Table]:
    """What the joint model says, where another method gives the result."""
    if evaluation.signed_method is Method.JOINT:
        return []
    caption = _("For comparison: the joint model")
    return _joint_table(caption, [each for each in evaluation.series if each.sn], asked=False)


def _joint_table(caption: str, series: Sequence[SeriesEvaluation], *, asked: bool) -> list[Table]:
    unit = common_unit(series)
    points = [(s, s.at_cycles if asked or not s.sn else s.sn.at_runout_limit) for s in series]
    shown = [(each, point) for each, point in points if point and (point.strength or asked)]
    lives = {point.cycles for _series, point in shown}
    rows = [
        (
            row_name(each, unit) + (f" {EXTRAPOLATED_MARK}" if point.extrapolated else ""),
            COUNT(point.cycles) if len(lives) > 1 else None,
            LOAD(point.strength),
            RATIO(point.k_v),
        )
        for each, point in shown
    ]
    notes = [_("Median amplitudes from the joint model, which uses outcomes and lives.")]
    if len(lives) == 1 and not asked:
        notes.append(_("They hold at {cycles:,} cycles.", cycles=min(lives)))
    if any(point.extrapolated for _series, point in shown):
        notes.append(_("* Extrapolated beyond the tested lives."))
    headers = (_("Series"), _("Cycles"), with_unit(_("Median"), unit), "K_V")
    return table(caption, headers, rows, " ".join(notes))


def standard_table(evaluation: Evaluation) -> list[Table]:
    """How the signed standard's tolerance limit comes about."""
    method, unit = evaluation.signed_method, common_unit(evaluation.series)
    if not method.standard:
        return []
    rows = [
        (
            *(row_name(each, unit), LOAD(found.mean), SLOPE(found.std)),
            *(COUNT(found.degrees_of_freedom), LOAD(found.tolerance_factor)),
            DESIGN_LOAD(found.lower),
        )
        for each in evaluation.series
        if (found := getattr(each, method.value))
    ]
    headers = (_("Series"), say(MEAN), say(DEVIATION), "ν", _("Factor"), _("Lower limit"))
    note = _(
        "ν: degrees of freedom. The evaluation follows public descriptions of the standard, and no "
        "conformity is claimed."
    )
    caption = _("Tolerance limit after {standard}", standard=method.standard)
    return table(with_unit(caption, unit), headers, rows, note)


def best_level_table(evaluation: Evaluation) -> list[Table]:
    units = {each.level_unit for each in evaluation.treatments}
    unit = min(units) if len(units) == 1 else ""
    rows = [
        (
            each.name if unit else with_unit(each.name, each.level_unit),
            LEVEL(curve.best_level),
            RATIO(curve.best_k_v),
        )
        for each in evaluation.treatments
        if (curve := each.curve)
    ]
    headers = (_("Material and specimen"), with_unit(_("Best level"), unit), _("K_V there"))
    return table(_("Best treatment level"), headers, rows)


def comparison_tables(evaluation: Evaluation) -> list[Table]:
    """K_V between sizes, the mean stress sensitivity, and retests against fresh specimens."""
    sizes = [
        (
            each.series,
            evaluation.of(each.against).series.specimen,
            RATIO(each.ratio),
            _("yes") if each.differs else _("not shown"),
        )
        for each in evaluation.size_comparisons
    ]
    means = [(each.series, each.against, RATIO(each.m)) for each in evaluation.mean_stress]
    retests = []
    if effect := evaluation.retest_effect:
        differs = _("yes") if effect.differs else _("not shown")
        retests = [(_("Retested over fresh specimens"), RATIO(effect.life_ratio), differs)]
    return [
        *table(
            _("K_V between sizes"), (_("Series"), _("Against"), _("Ratio"), _("Differs")), sizes
        ),
        *table(_("Mean stress sensitivity"), (_("Series"), _("Against"), "M"), means),
        *table(_("Retests"), (_("Life at the same load"), _("Ratio"), _("Differs")), retests),
    ]


def prediction_table(evaluation: Evaluation) -> list[Table]:
    rows = [
        (
            each.name,
            *(LOAD(found.nominal), LOAD(found.local), LOAD(found.measured.value)),
            RATIO(found.ratio),
        )
        for each in evaluation.series
        if (found := each.prediction)
    ]
    note = _(
        "Nominal stress amplitudes in MPa for 97.5 % survival. The FKM values use the estimated "
        "K_V and no safety factor. The ratio is the measured over the predicted median."
    )
    headers = (_("Series"), _("Nominal"), _("Local"), _("Measured"), _("Ratio"))
    return table(_("FKM prediction against measurement"), headers, rows, note)


def counts_text(series: SeriesEvaluation) -> str:
    """How many tests of each kind the series has, and its runout limit."""
    retests, limit = len(series.retests), series.series.runout_cycles
    parts = {
        _("{n} {n:failure|failures}", n=series.failures): True,
        _("{n} {n:runout|runouts}", n=series.runouts): True,
        _("{n} stopped early", n=series.censored): series.censored,
        _("{n} {n:retest|retests}", n=retests): retests,
        _("{n} excluded", n=series.excluded - retests): series.excluded > retests,
        _("runout limit {cycles:,} cycles", cycles=limit or 0): limit,
    }
    return ", ".join(words for words, applies in parts.items() if applies)
