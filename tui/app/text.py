"""Styled text. Messages and labels are worded here, and nothing is ever read as markup."""

from collections.abc import Mapping, Sequence

from textual.content import Content

from assessment.message import Message
from rig.figures import AS_GIVEN, LOAD, MISSING, Estimate, Rounding
from rig.present import results
from rig.results import Outcome, Result
from rig.series import SIZE_NAMES, Series
from rig.wording import _, say
from tui.app.lines import Lines
from tui.render.plain import printable

MUTED = "$foreground 62%"
FAINT = "$foreground 25%"
GOOD = "$text-success"
BAD = "$text-error"
CAUTION = "$text-warning"
PRIMARY = "$text-primary"
ACCENT = "$text-accent"

OUTCOME_STYLES = {Outcome.FAILURE: BAD, Outcome.RUNOUT: GOOD, Outcome.ABORTED: MUTED}


def styled(text: str, style: str = "") -> Content:
    content = Content(printable(say(text)).expandtabs(4))
    return content.stylize(style) if style else content


def line(*parts: str | tuple[str, str] | Content) -> Content:
    """Plain parts and (text, style) pairs, joined."""
    return Content("").join(
        part
        if isinstance(part, Content)
        else styled(part)
        if isinstance(part, str)
        else styled(*part)
        for part in parts
    )


def lines(*rows: Content) -> Content:
    return Lines(rows)


def fitted(content: Content, width: int, *, right: bool = False) -> Content:
    """On one line, and exactly `width` cells wide."""
    if "\n" in content.plain:
        content = Content(" ").join(content.split("\n"))
    cut = content.truncate(max(width, 0), ellipsis=width > 1)
    gap = max(width - cut.cell_length, 0)
    return Content(" " * gap) + cut if right else cut + " " * gap


def sentence(message: str | Exception) -> str:
    """Refusals begin in lower case, to follow "Error:". A name at the start stays as it is."""
    text = say(message)
    first_word = text.partition(" ")[0]
    source = message.args[0] if isinstance(message, Exception) and message.args else message
    arguments = source.arguments.values() if isinstance(source, Message) else ()
    names = tuple(each for each in arguments if type(each) is str and each)
    is_word = first_word.isalpha() and not text.startswith(names)
    return text[0].upper() + text[1:] if is_word else text


def bar(share: float, width: int, style: str) -> Content:
    filled = round(min(max(share, 0.0), 1.0) * width)
    return line(("━" * filled, style), ("─" * (width - filled), FAINT))


def mark(result: Result) -> tuple[str, str]:
    """The result's symbol and its style."""
    is_excluded = result.excluded_because is not None
    return results.mark(result), MUTED if is_excluded else f"bold {OUTCOME_STYLES[result.outcome]}"


def outcome_label(result: Result) -> Content:
    symbol, style = mark(result)
    return styled(f"{symbol} {results.outcome_text(result)}", style)


def load_text(force_kN: float | None, series: Series | None) -> str:
    """As it is set at the machine: a force, or in torsion a moment."""
    torsion = series is not None and results.is_torsion(series)
    return results.machine_load_text(force_kN or 0.0, torsion=torsion)


def cyclic_load_text(amplitude_kN: float | None, mean_kN: float | None, series: Series) -> str:
    amplitude = f"±{load_text(amplitude_kN, series)}"
    if not mean_kN:
        return amplitude
    mean = load_text(mean_kN, series)
    return _("{amplitude} on a mean of {mean}", amplitude=amplitude, mean=mean)


def with_interval(estimate: Estimate | None, rounding: Rounding) -> Content:
    if estimate is None:
        return styled(MISSING, MUTED)
    value, low, high = map(rounding.text, (estimate.value, estimate.low, estimate.high))
    return line((value, "bold"), (f" {low}–{high}", MUTED))


def warning(text: str) -> Content:
    return line(("! ", CAUTION), text)


def labelled_rows(rows: Sequence[tuple[str, str | Content]]) -> list[Content]:
    """Labels and values in two columns."""
    margin = max((len(say(name)) for name, _value in rows), default=0) + 1
    return [line((say(name).ljust(margin), MUTED), value) for name, value in rows]


def facts(width: int, height: int, rows: Sequence[tuple[str, str | Content]]) -> Content:
    return lines(*(fitted(row, width) for row in labelled_rows(rows)))


def amplitude_text(load: float | None, series: Series) -> str:
    """In the unit in which the series is evaluated."""
    return f"±{LOAD.text(load)} {series.unit}".rstrip()


def sizes_text(sizes: Mapping[str, float]) -> str:
    """ "Ø 20.1 mm", "12 × 3.05 mm"."""
    if not sizes:
        return ""
    if list(sizes) in (["width_mm"], ["thickness_mm"]):
        ((key, size),) = sizes.items()
        return f"{say(SIZE_NAMES[key])} {AS_GIVEN.text(size)} mm"
    return "Ø " * ("diameter_mm" in sizes) + " × ".join(map(AS_GIVEN.text, sizes.values())) + " mm"


def dotted(*parts: str | None) -> str:
    return " · ".join(say(part) for part in parts if part)
