"""What the first page says: the S-N line of an S-N test, or K_V with its curve."""

from collections.abc import Sequence

from rig.evaluation import Evaluation, SeriesEvaluation
from rig.figures import COUNT, DESIGN_LOAD, LOAD, RATIO, SCATTER, SLOPE, percent, with_unit
from rig.present import summary
from rig.present.tables import Table, table
from rig.present.warnings import Remark
from rig.report import k_v_charts, sn_charts
from rig.report.blocks import Block, Figure, Figures, Paragraph
from rig.wording import _, say

MOST_SERIES = sn_charts.MOST_SERIES_IN_ONE


def answer_blocks(evaluation: Evaluation, warnings: Sequence[Remark]) -> list[Block]:
    tested = [each for each in evaluation.series if each.used]
    if not tested:
        return [Paragraph(_("There are no results."))]
    if len(tested) <= MOST_SERIES:
        blocks: list[Block] = [
            *_few_series(tested, evaluation),
            Figures(_figures(tested, evaluation)),
        ]
    elif 0 < len(evaluation.treatments) <= MOST_SERIES:
        title = _("K_V over the treatment level; dashed lines bound the 95 % intervals")
        figure = Figure("k_v", title, title, k_v_charts.all_k_v_over_level(evaluation.treatments))
        blocks = [
            Figures([figure]),
            *summary.best_level_table(evaluation),
            _see_results(evaluation),
        ]
    else:
        blocks = [_see_results(evaluation)]
    serious = sum(each.serious for each in warnings)
    words = _(
        "The results hold for the tested specimens only. The warnings and deviations are part of "
        "them."
    )
    if serious:
        words += " " + _("{count} {count:warning|warnings} may bear on the figures.", count=serious)
    return [*blocks, Paragraph(words)]


def _see_results(evaluation: Evaluation) -> Paragraph:
    return Paragraph(
        _(
            "The section Results gives the strength and the S-N line of each series. Method: "
            "{method}.",
            method=evaluation.method,
        )
    )


def _few_series(tested: Sequence[SeriesEvaluation], evaluation: Evaluation) -> list[Table]:
    unit, basis = summary.common_unit(tested), evaluation.basis
    lives = summary.strength_cycles(evaluation)
    has_k_v = any(each.k_v for each in tested)
    lines = [] if has_k_v else [each.line for each in tested if each.line]
    has_knee = any(line.knee_cycles for line in lines)
    rows = [
        (
            summary.row_name(each, unit),
            COUNT(lives.get(each.name)),
            *(LOAD(each.strength), DESIGN_LOAD(each.design_strength), RATIO(each.k_v)),
            SLOPE(each.line.k) if each.line else None,
            say(summary.SLOPE_SOURCES[each.line.slope_from]) if each.line else "",
            summary.millions(each.line.knee_cycles) if each.line and not has_k_v else None,
            summary.point_text(each) if not has_k_v else None,
            SCATTER(each.line.s_log_n.value) if each.line and not has_k_v else None,
        )
        for each in tested
    ]
    headers = (
        *(
            _("Series"),
            _("Cycles"),
            with_unit(_("Fatigue strength"), unit),
            _("Design value"),
            "K_V",
        ),
        *("k", _("Slope"), "N_D/10⁶", _("Passes through"), "s_logN"),
    )
    notes = {
        _("Small figures are 95 % intervals."): True,
        _(
            "The fatigue strength is the median amplitude at the runout limit; its design value "
            "holds for {survival} survival with {confidence} confidence.",
            survival=percent(basis.survival),
            confidence=percent(basis.confidence),
        ): any(each.strength for each in tested),
        say(summary.AT_THE_CYCLES): any(lives.values()),
        _("Method: {method}.", method=evaluation.method): any(each.strength for each in tested),
        summary.no_strength_text(evaluation): not any(each.strength for each in tested),
        _("k is the slope of the S-N line."): any(each.line for each in tested),
        _("N_D is its knee, and s_logN the scatter of life."): has_knee,
        _("s_logN is the scatter of life."): bool(lines) and not has_knee,
    }
    note = " ".join(words for words, applies in notes.items() if applies)
    return [*table(_("Result"), headers, rows, note), *summary.at_cycles_table(evaluation)]


def _figures(tested: Sequence[SeriesEvaluation], evaluation: Evaluation) -> list[Figure]:
    with_lines = [each for each in tested if each.line and each.unit == tested[0].unit]
    treated = [each for each in tested if each.k_v_over_life and each.k_v]
    curved = [each for each in evaluation.treatments if each.curve]
    figures, title = [], evaluation.name
    wide = not (with_lines and (curved or treated))
    if len(with_lines) == 1:
        plot = sn_charts.sn_diagram(with_lines[0], wide=wide)
        figures.append(Figure("sn", title, _("S-N diagram"), plot))
    elif with_lines:
        plot = sn_charts.sn_comparison(with_lines, wide=wide)
        figures.append(Figure("sn", title, _("S-N lines with their 95 % intervals"), plot))
    if curved:
        plot = k_v_charts.k_v_over_level(curved[0], evaluation, wide=wide)
        figures.append(
            Figure("k_v", title, _("K_V against {reference}", reference=curved[0].reference), plot)
        )
    elif treated:
        plot = k_v_charts.k_v_over_life(treated, wide=wide)
        figures.append(
            Figure(
                "k_v", title, _("K_V over life by the joint model; dashed where extrapolated"), plot
            )
        )
    if not figures and len(tested) == 1:
        plot = sn_charts.staircase(tested[0], wide=True)
        figures.append(Figure("staircase", title, _("Tests in order"), plot))
    return figures
