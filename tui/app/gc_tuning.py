"""Keeps Python's garbage collector from holding up a key, and memory flat."""

import asyncio
import gc
from contextlib import suppress

# Drawing a page makes thousands of short-lived objects. Python's default of 700 would hold up
# keys, and rare full collections would let memory swing.
THRESHOLDS = (10_000, 2, 2)
ANSWER_S = 0.15


def freeze_loaded_objects() -> None:
    """Searching them for garbage would take a tenth of a second each time."""
    gc.freeze()
    gc.set_threshold(*THRESHOLDS)
    gc.enable()


def defer_until_answered() -> None:
    """Further keys do not prolong the wait, so a held key cannot stop the collector."""
    if gc.isenabled():
        gc.disable()
        asyncio.get_running_loop().call_later(ANSWER_S, gc.enable)


def release_closed_widgets() -> None:
    """Textual would keep the drawn lines of its last 1,024 widgets, scrollbars included."""
    # The cache is private, and the app has to run on if a later Textual drops it.
    with suppress(ImportError, AttributeError):
        from textual._styles_cache import StylesCache

        StylesCache.get_inner_outer.cache_clear()
