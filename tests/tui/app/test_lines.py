"""Remembered lines look as Textual draws them afresh."""

from hypothesis import given
from hypothesis import strategies as st
from textual.content import Content
from textual.geometry import Offset
from textual.selection import Selection
from textual.style import Style
from textual.visual import RenderOptions

from tui.app.text import lines, styled

# Few, so that a drawing meets lines that an earlier one has left behind.
texts = st.sampled_from(["", "a", "two words", "試験片 7", "broken\nline"])
rows = st.lists(st.builds(styled, texts, st.sampled_from(["", "bold", "red"])), max_size=4)
rules = st.fixed_dictionaries(
    {
        "text_wrap": st.sampled_from(["nowrap", "nowrap", "wrap"]),
        "text_overflow": st.sampled_from(["clip", "clip", "fold"]),
        "text_align": st.sampled_from(["left", "right"]),
    }
)
selections = st.sampled_from([None, None, Selection(Offset(0, 0), Offset(1, 1))])
options = st.builds(
    RenderOptions, st.just(Style.parse), rules, selections, st.just(Style(reverse=True))
)
frames = st.tuples(
    st.sampled_from([0, 3, 20]),
    st.sampled_from([None, 0, 2]),
    st.sampled_from([Style.parse("white on black"), Style.parse("black on white")]),
    options,
)


@given(st.lists(st.tuples(rows, frames), max_size=20))
def test_any_drawing_after_any_other(drawings):
    for content, frame in drawings:
        afresh = Content("\n").join(content).render_strips(*frame)
        assert list(map(list, lines(*content).render_strips(*frame))) == list(map(list, afresh))


def test_an_unchanged_line_is_not_drawn_again():
    clipped = RenderOptions(Style.parse, {"text_wrap": "nowrap", "text_overflow": "clip"})
    first, second = (
        lines(styled("same"), styled("cursor", style)).render_strips(9, 2, Style(), clipped)
        for style in ("bold", "red")
    )
    assert [new is old for new, old in zip(second, first, strict=True)] == [True, False]
