"""The Rig page: a card for each machine, and the results as they form."""

from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, HorizontalScroll

from assessment.message import Message, label
from rig.operator.overview import SeriesProgress
from tui.app.backend import Backend
from tui.app.pages.columns import PROGRESS, VALID, fit_columns, name_column, series_name
from tui.app.pages.page import Page, key
from tui.app.snapshot import Snapshot
from tui.app.steps import possible_steps, take_step
from tui.app.widgets.card import Card
from tui.app.widgets.drawing import set_titles
from tui.app.widgets.listing import Listing
from tui.app.widgets.staircase import Staircase


class RigPage(Page, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "neighbour(-1)"),
        Binding("right", "neighbour(1)", tooltip=label("Select the next machine")),
        key("m", "mount", Message("key.mount", "Mount"), label("Mount the specimen")),
        key("c", "confirm", label("Confirm"), label("Confirm the outcome")),
        key("p", "pause", Message("key.pause", "Pause"), label("Pause the test now")),
        key("r", "resume", label("Resume"), label("Resume the test")),
        key("e", "finish", label("Outcome"), label("Enter the outcome")),
        key("h", "hold", Message("key.hold", "Hold"), label("Hold: pause after this specimen")),
        key("h", "release", Message("key.release", "Release"), label("Take the next specimen")),
        key("a", "abort", Message("key.abort", "Abort"), label("Abort the test")),
        key("g", "go_on", label("Go on"), label("Go on with the campaign")),
        key("i", "correct", "", label("Correct the ID or size of the mounted specimen")),
        Binding("v", "view", label("Plots"), tooltip=label("Switch between plots and results")),
    ]

    def __init__(self, backend: Backend, snapshot: Snapshot) -> None:
        super().__init__(backend, snapshot)
        self._cards = {view.status.name: Card(view.status.name) for view in snapshot.machines}
        self.machine = next(iter(self._cards), "")
        self._is_chosen = False
        self._staircase = Staircase(classes="panel")
        self._table = Listing[SeriesProgress](series_name, label("No result yet"), id="forming")
        self._table.can_focus = False

    def compose(self) -> ComposeResult:
        yield HorizontalScroll(*self._cards.values(), id="cards", can_focus=False)
        yield Horizontal(self._staircase, self._table, id="results")

    def enter(self, series: str | None) -> None:
        self.focus()

    def watch_has_focus(self, _has_focus: bool) -> None:
        """No style here depends on the focus, and Textual would work out all of them anew."""

    def select(self, machine: str) -> None:
        if machine in self._cards:
            self.machine, self._is_chosen = machine, True
            self._cards[machine].scroll_visible()
            self.show_live()
            self.backend.changed.set()

    def show_results(self) -> None:
        progress = self.snapshot.progress
        columns = [name_column(progress, 12), VALID, PROGRESS, *fit_columns(progress, self.fits)]
        self._table.show(columns, [each for each in progress if each.results])
        title = label("Simulated results") if self.snapshot.simulated else label("Results")
        set_titles(self._table, title, label("with 95 % intervals"))

    def show_live(self) -> None:
        snapshot = self.snapshot
        self._follow_activity()
        for view in snapshot.machines:
            self._card(view.status.name).show(snapshot, view, view.status.name == self.machine)
        self.offer(possible_steps(snapshot, snapshot.machine(self.machine)))
        self.series = self._series_in_view()
        self._staircase.show_series(snapshot, self.series)
        self._table.go_to(self.series)

    def _card(self, machine: str) -> Card:
        """A campaign may go on with more machines than it began with."""
        if machine not in self._cards:
            self._cards[machine] = Card(machine)
            self.query_one("#cards").mount(self._cards[machine])
        return self._cards[machine]

    def _follow_activity(self) -> None:
        """Until the user selects a machine, one that has done its share gives way."""
        plans = [each.series.plan for each in self.snapshot.progress if each.hours_left]
        with_work = [plan.machine for plan in plans if plan]
        view = self.snapshot.machine(self.machine)
        if with_work and not (self._is_chosen or self.machine in with_work or (view and view.test)):
            self.machine = with_work[0]

    def _series_in_view(self) -> str | None:
        """That of the selected machine's test, or of its last one."""
        view = self.snapshot.machine(self.machine)
        if view and view.test:
            return view.test.series
        results = self.snapshot.dataset.results
        own = [result for result in results if result.machine == self.machine] or results
        return own[-1].series if own else None

    def on_click(self, event: events.Click) -> None:
        for card in self._cards.values():
            if card.region.contains_point(event.screen_offset):
                self.select(card.machine)

    def action_neighbour(self, step: int) -> None:
        names = list(self._cards)
        if self.machine in names:
            self.select(names[(names.index(self.machine) + step) % len(names)])

    def action_act(self, step: str) -> None:
        take_step(self.app, self.backend, self.snapshot, step, self.machine)

    def action_view(self) -> None:
        self.toggle_class("plots")
