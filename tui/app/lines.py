"""Lines of styled text that are drawn for the terminal only when they have changed."""

from collections.abc import Hashable, Sequence

from textual.cache import LRUCache
from textual.content import Content
from textual.strip import Strip
from textual.style import Style
from textual.visual import RenderOptions

# About what all pages show together.
_drawn: LRUCache[Hashable, Strip] = LRUCache(400)


class Lines(Content):
    """Drawing takes most of a key's time, and a moved cursor changes only two lines."""

    def __init__(self, rows: Sequence[Content]) -> None:
        joined = Content("\n").join(rows)
        super().__init__(joined.plain, list(joined.spans), strip_control_codes=False)
        self._rows = rows

    def render_strips(
        self, width: int, height: int | None, style: Style, options: RenderOptions
    ) -> list[Strip]:
        rules = options.rules
        is_clipped = (rules.get("text_wrap"), rules.get("text_overflow")) == ("nowrap", "clip")
        is_row_a_line = is_clipped and self.plain.count("\n") == len(self._rows) - 1
        if not (width and height != 0 and is_row_a_line) or options.selection or options.post_style:
            return super().render_strips(width, height, style, options)
        # `style` has the theme's colours. A strip holds its line's number, for selecting text.
        look = (width, style, rules.get("text_align"), rules.get("line_pad"))
        rows = self._rows[:height]
        keys = [(look, number, row.plain, *row.spans) for number, row in enumerate(rows)]
        known = [_drawn.get(key) for key in keys]
        changed = (row if old is None else Content() for row, old in zip(rows, known, strict=True))
        fresh = Content("\n").join(changed).render_strips(width, height, style, options)
        strips = [new if old is None else old for old, new in zip(known, fresh, strict=True)]
        for key, strip in zip(keys, strips, strict=True):
            _drawn[key] = strip
        return strips
