"""The Campaign page: every series, in test order."""

from collections import Counter
from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.content import Content

from assessment.message import Message, label
from rig.figures import AS_GIVEN, COUNT, MISSING, SCATTER
from rig.operator.overview import SeriesProgress
from rig.present.times import duration
from rig.wording import _
from tui.app.backend import Backend
from tui.app.base import attempt, open_when_ready
from tui.app.dialogs.files import ImportSpecimensDialog
from tui.app.dialogs.series import OwnTestDialog
from tui.app.forms.opening import add_series_dialog
from tui.app.pages.columns import MARKS, PROGRESS, VALID, fit_columns, name_column, series_name
from tui.app.pages.page import Page, key
from tui.app.snapshot import Snapshot
from tui.app.text import GOOD, MUTED, amplitude_text, dotted, facts, line, load_text, styled
from tui.app.widgets.drawing import Drawing, set_titles
from tui.app.widgets.listing import Column, Listing
from tui.app.widgets.staircase import Staircase


class CampaignPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("u,shift+up", "up", label("Earlier"), label("Test this series earlier")),
        key("d,shift+down", "down", label("Later"), label("Test this series later")),
        key("s", "skip", label("Skip"), label("Skip this series")),
        key("s", "take_up", label("Take up"), label("Take this series up again")),
        key("a", "add", label("Add series"), label("Add a series")),
        key("f", "own_test", label("Own force"), label("A test at a force of your choice")),
        key("l", "list", "", label("Import a list of specimens")),
    ]

    def __init__(self, backend: Backend, snapshot: Snapshot) -> None:
        super().__init__(backend, snapshot)
        self._table = Listing[SeriesProgress](series_name, label("No series"), id="series")
        self._staircase = Staircase(classes="panel")
        self._plan = Drawing(id="plan", classes="panel")
        self._active: frozenset[str] = frozenset()

    def compose(self) -> ComposeResult:
        yield self._table
        yield Horizontal(self._staircase, self._plan, id="details")

    def enter(self, series: str | None) -> None:
        self._table.go_to(series)
        self._table.focus()
        self.show_live()

    def show_results(self) -> None:
        progress = self.snapshot.progress
        self._table.show(
            [
                Column("", 1, self._symbol),
                name_column(progress, 16),
                replace(VALID, optional=False),
                PROGRESS,
                *fit_columns(progress, self.fits),
                Column(Message("column.hours_left", "Left"), 7, _left, right=True),
                Column(label("Spares"), 7, lambda each: each.stock_text, right=True, optional=True),
                Column(label("Machine"), 8, _machine, optional=True),
                MARKS,
            ],
            progress,
        )
        set_titles(self._table, self.snapshot.dataset.name, _totals(progress))

    def _symbol(self, progress: SeriesProgress) -> Content:
        if progress.series.name in self._active:
            return styled("►", GOOD)
        return styled("✓" if progress.valid >= progress.wanted > 0 else "", MUTED)

    def show_live(self) -> None:
        active = frozenset(view.test.series for view in self.snapshot.machines if view.test)
        if active != self._active:
            self._active = active
            self._table.refresh_cells()
        current = self._table.current
        self.series = current.series.name if current else None
        self._staircase.show_series(self.snapshot, self.series)
        set_titles(self._plan, label("Plan"))
        self._plan.show(facts, _plan_facts(current) if current else ())
        actions = {"list"} if self.snapshot.machines else set()
        if current and current.series.plan:
            actions |= {"add", "own_test", "up", "down", "take_up" if current.skipped else "skip"}
        self.offer(frozenset(actions))

    def on_listing_moved(self) -> None:
        self.show_live()

    def action_act(self, action: str) -> None:
        current, name = self._table.current, self.series or ""
        if action == "list":
            names = [each.series.name for each in self.snapshot.progress]
            self.app.push_screen(ImportSpecimensDialog(self.backend, names))
        elif action == "add" and current:
            open_when_ready(self, add_series_dialog(self.backend, current.series))
        elif action == "own_test" and current:
            self.app.push_screen(OwnTestDialog(self.backend, current.series))
        elif action in ("up", "down"):
            places = -1 if action == "up" else 1
            attempt(self, self.backend.do(lambda actions: actions.move_series(name, places)))
        else:
            attempt(
                self, self.backend.do(lambda actions: actions.skip_series(name, action == "skip"))
            )


def _machine(progress: SeriesProgress) -> str:
    return progress.series.plan.machine if progress.series.plan else label("imported")


def _left(progress: SeriesProgress) -> Content:
    if progress.skipped:
        return styled(label("skipped"), MUTED)
    return styled(f"{COUNT.text(progress.hours_left)} h" if progress.hours_left else MISSING)


def _totals(progress: tuple[SeriesProgress, ...]) -> Content:
    """The machines work side by side, so the busiest one sets the end."""
    valid = sum(each.valid for each in progress)
    wanted = sum(each.valid if each.skipped else max(each.wanted, each.valid) for each in progress)
    hours: Counter[str] = Counter()
    for each in progress:
        hours[_machine(each)] += round(each.hours_left * 3600)
    longest_s = max(hours.values(), default=0)
    left = label("about {time} of running left", time=duration(longest_s)) if longest_s else ""
    spares = label("{n:,} {n:spare|spares}", n=sum(each.spares_left for each in progress))
    counts = label("{valid:,}/{wanted:,} valid", valid=valid, wanted=wanted)
    return line((counts, "bold"), " · ", dotted(left, spares))


def _plan_facts(progress: SeriesProgress) -> tuple[tuple[str, str], ...]:
    series, plan = progress.series, progress.series.plan
    if plan is None:
        return ((_("Origin"), _("imported")),)
    factor, mean_kN = plan.step_factor, series.mean_force_kN
    step = f"×{SCATTER.text(factor)}" if factor else load_text(plan.step_kN, series)
    rows = {
        _("Machine"): plan.machine,
        _("Start"): f"±{load_text(plan.start_force_kN, series)}",
        _("Step"): step,
        _("Mean load"): load_text(mean_kN, series) if mean_kN else "",
        _("Expected"): amplitude_text(plan.median_MPa, series) if plan.median_MPa else "",
        _("Up to"): COUNT.text(series.runout_cycles),
        _("Reference"): series.reference or "",
        _("Material"): series.material,
        _("Specimen"): series.specimen,
        _("Batch"): plan.batch,
        _("Level"): f"{AS_GIVEN.text(series.level)} {plan.level_unit}" if series.level else "",
    }
    return tuple((name, value) for name, value in rows.items() if value)
