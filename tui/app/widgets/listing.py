"""A table that fits any width, and draws only its visible rows however many it has."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.message import Message
from textual.widget import Widget

from rig.wording import say
from tui.app.text import MUTED, PRIMARY, fitted, line, lines, styled
from tui.app.widgets.drawing import placeholder

Item = TypeVar("Item")

WHEEL_ROWS = 2
WIDEST_GAP = 3
NARROWEST = 4
ANY_WIDTH = 1000


@dataclass(frozen=True)
class Column(Generic[Item]):
    """Takes spare width up to `grows_to`. `optional` ones go, last first, if space is short.

    `keeps_end` is for names that differ at their end: they are cut short at the start.
    """

    heading: str
    width: int
    cell: Callable[[Item], str | Content]
    right: bool = False
    grows_to: int = 0
    optional: bool = False
    keeps_end: bool = False

    @property
    def least_width(self) -> int:
        """A heading may be longer in another language."""
        return max(self.width, len(say(self.heading)))

    def render(self, item: Item, width: int) -> Content:
        text = line(self.cell(item))
        if self.keeps_end and len(text) > width:
            text = line(("…", MUTED), text[len(text) - width + 1 :])
        return fitted(text, width, right=self.right)


class Listing(Widget, Generic[Item], can_focus=True):
    """The cursor stays on its item when rows are added, removed or moved."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "step(-1)", show=False),
        Binding("down", "step(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "page(-1000000)", show=False),
        Binding("end", "page(1000000)", show=False),
    ]

    class Moved(Message):
        """The user has moved the cursor."""

    def __init__(self, key: Callable[[Item], Hashable], empty: str, *, id: str) -> None:
        super().__init__(id=id)
        self.items: Sequence[Item] = ()
        self._columns: Sequence[Column[Item]] = ()
        self._key, self.empty = key, empty
        self._cursor = self._top = 0
        # By row and width, for the rows in view.
        self._cells: dict[tuple[int, int], Content] = {}

    @property
    def current(self) -> Item | None:
        return self.items[self._cursor] if self.items else None

    def show(self, columns: Sequence[Column[Item]], items: Sequence[Item]) -> None:
        current = self.current
        self._columns, self.items = columns, items
        self._cursor = max(min(self._cursor, len(items) - 1), 0)
        if current is not None:
            self.go_to(self._key(current))
        self.refresh_cells()

    def refresh_cells(self) -> None:
        """For a column that now gives other text for the same item."""
        self._cells = {}
        self.refresh()

    def go_to(self, key: Hashable) -> None:
        rows = (row for row, item in enumerate(self.items) if self._key(item) == key)
        row = next(rows, self._cursor)
        if row != self._cursor:
            self._cursor = row
            self.refresh()

    def action_step(self, rows: int) -> None:
        self._cursor = max(min(self._cursor + rows, len(self.items) - 1), 0)
        self.refresh()
        self.post_message(self.Moved())

    def action_page(self, pages: int) -> None:
        self.action_step(pages * max(self.size.height - 2, 1))

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) and offset.y:
            self.action_step(self._top + offset.y - 1 - self._cursor)

    def on_mouse_scroll_down(self) -> None:
        self.action_step(WHEEL_ROWS)

    def on_mouse_scroll_up(self) -> None:
        self.action_step(-WHEEL_ROWS)

    def render(self) -> Content:
        width, rows = self.size.width, self.size.height - 1
        if not self.items:
            return placeholder(width, self.size.height, self.empty)
        self._top = min(max(self._top, self._cursor - rows + 1), self._cursor)
        self._top = max(min(self._top, len(self.items) - rows), 0)
        layout, gap = _fit(self._columns, width - 2)
        headings = gap.join(fitted(styled(c.heading), size, right=c.right) for c, size in layout)
        drawn = [line(" ", fitted(headings, width - 1)).stylize(f"bold {MUTED}")]
        earlier, self._cells = self._cells, {}
        for row in range(self._top, min(self._top + rows, len(self.items))):
            if (cells := earlier.get((row, width))) is None:
                parts = (column.render(self.items[row], size) for column, size in layout)
                cells = fitted(gap.join(parts), width - 2)
            self._cells[row, width] = cells
            text = self._with_cursor(cells, row)
            drawn.append(line(text, self._thumb(row - self._top, rows)))
        return lines(*drawn)

    def _with_cursor(self, text: Content, row: int) -> Content:
        if row != self._cursor:
            return line(" ", text)
        shade = "on $primary 28%" if self.has_focus else "on $primary 12%"
        return line(("▌", PRIMARY), text).stylize_before(shade)

    def _thumb(self, place: int, rows: int) -> Content:
        """One cell of the scroll bar."""
        total = len(self.items)
        start = self._top * rows // total
        is_thumb = total > rows and start <= place <= start + rows * rows // total
        return styled("▐", "$primary 50%") if is_thumb else Content(" ")


def _fit(
    wanted: Sequence[Column[Item]], width: int
) -> tuple[list[tuple[Column[Item], int]], Content]:
    """The columns that fit with their widths, and the gap between two."""
    columns = list(wanted)
    while (spare := width + 1 - sum(column.least_width + 1 for column in columns)) < 0:
        optional = [column for column in columns if column.optional]
        if not optional:
            break
        columns.remove(optional[-1])
    sizes = [column.least_width for column in columns]

    def grow(is_due: Callable[[Column[Item]], bool]) -> None:
        nonlocal spare
        for place, column in enumerate(columns):
            if column.grows_to and is_due(column):
                size = min(max(sizes[place] + spare, NARROWEST), max(column.grows_to, sizes[place]))
                spare, sizes[place] = spare - size + sizes[place], size

    # Whole names matter more than wide gaps.
    grow(lambda column: column.keeps_end and not column.optional)
    gaps = max(len(columns) - 1, 1)
    gap = min(max(1 + spare // (2 * gaps), 1), WIDEST_GAP)
    spare -= (gap - 1) * gaps
    grow(lambda column: True)
    return list(zip(columns, sizes, strict=True)), Content(" " * gap)
