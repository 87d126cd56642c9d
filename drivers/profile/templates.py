"""Commands and replies with `{name}` where a value stands."""

import re
import zlib
from collections.abc import Callable, Mapping
from functools import lru_cache
from string import Formatter
from urllib.parse import quote

from drivers.message import Message

LONGEST_TEXT = 120
IGNORED = "_"
NUMBER = r"[-+]?(?:\d{1,50}(?:\.\d{0,50})?|\.\d{1,50})(?:[eE][-+]?\d{1,4})?|[-+]?(?i:nan|inf)"

Value = float | str

_KINDS: dict[str, tuple[str, Callable[[str], Value]]] = {
    "": (NUMBER, float),
    "hex": ("[0-9A-Fa-f]{1,12}", lambda digits: float(int(digits, 16))),
    "text": (".*?", str),
}


def wire_text(text: str, longest: int = LONGEST_TEXT) -> str:
    """Users' text as one harmless word: percent-encoded, and if long, cut but still unique."""
    word = quote(text, safe="/", errors="replace") or "-"
    if len(word) <= longest:
        return word
    return f"{word[: max(longest - 9, 0)]}~{zlib.crc32(word.encode()):08X}"[-longest:]


@lru_cache(maxsize=1024)
def _parts(template: str) -> list[tuple[str, str | None, str]]:
    if not (template.isascii() and template.replace("\t", " ").isprintable()):
        raise ValueError(
            Message(
                "profile.not_ascii",
                "{template!r} must be one line of ASCII. The link adds the terminator.",
                template=template,
            )
        )
    try:
        parts = list(Formatter().parse(template))
    except ValueError:
        raise ValueError(
            Message(
                "profile.stray_brace",
                "{template!r} has a stray brace. Write a literal one twice.",
                template=template,
            )
        ) from None
    for _, name, _, conversion in parts:
        if name is not None and (conversion or not name.isidentifier()):
            raise ValueError(
                Message(
                    "profile.no_name",
                    "{template!r} needs a plain name in each pair of braces.",
                    template=template,
                )
            )
    return [(literal, name, form or "") for literal, name, form, _ in parts]


class Command:
    """Numbers go out with up to six decimals, or as `{name:.2f}` says."""

    def __init__(self, template: str) -> None:
        self._parts = _parts(template)
        self.names = [name for _, name, _ in self._parts if name]
        self._fixed_text = "".join(text for text, _, _ in self._parts)
        for _, name, form in self._parts:
            if not re.fullmatch(r"(\+?(0\d{1,2})?\.\d[feE])?", form):
                raise ValueError(
                    Message(
                        "profile.number_format",
                        "{{{name}:{form}}} is no number format. Write it like .3f.",
                        name=name,
                        form=form,
                    )
                )

    def fill(self, values: Mapping[str, Value]) -> str:
        if not self.names:
            return self._fixed_text
        return "".join(
            [
                text + _written(values[name], form) if name else text
                for text, name, form in self._parts
            ]
        )


def _written(value: Value, form: str) -> str:
    if isinstance(value, str):
        return wire_text(value)
    if form:
        return format(value, form)
    return f"{round(value, 6) + 0.0:.6f}".rstrip("0").rstrip(".")


class Reply:
    """`{name}` is a number, `{name:hex}` and `{name:text}` are what they say, `{_}` is ignored."""

    def __init__(self, template: str) -> None:
        # The pattern, cut before each part that matches any text.
        pieces = [""]
        self._readers: dict[str, Callable[[str], Value]] = {}
        for literal, name, kind in _parts(template.strip()):
            pieces[-1] += re.escape(literal)
            if name == IGNORED:
                pieces.append(".*?")
            elif name in self._readers:
                raise ValueError(
                    Message(
                        "profile.name_twice",
                        "{{{name}}} stands twice in {template!r}. Write {{_}} for one.",
                        name=name,
                        template=template,
                    )
                )
            elif kind not in _KINDS:
                raise ValueError(
                    Message(
                        "profile.value_kind",
                        "{{{name}:{kind}}} is no kind of value. Use hex or text, or none.",
                        name=name,
                        kind=kind,
                    )
                )
            elif name:
                pieces += [""] * (kind == "text")
                pieces[-1] += f" *+({_KINDS[kind][0]})"
                self._readers[name] = _KINDS[kind][1]
        # Each piece but the last keeps its first match. Trying all would take hours on a long line.
        self.pattern = re.compile("".join(f"(?>{piece})" for piece in pieces[:-1]) + pieces[-1])
        self.names = list(self._readers)
        self.text_names = {name for name, reader in self._readers.items() if reader is str}

    def values(self, found: re.Match[str]) -> dict[str, Value]:
        pairs = zip(self._readers.items(), found.groups(), strict=True)
        return {name: reader(text) for (name, reader), text in pairs}
