"""Text for a person, kept as a code with arguments so that it can be worded in any language."""

from collections.abc import Mapping
from string import Formatter
from typing import Any, Self

__all__ = ["Message"]


class MessageFormatter(Formatter):
    """`str.format` with two additions.

    `{count:specimen|specimens}` chooses by the count, and a list is written with commas.
    """

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            singular, plural = format_spec.split("|")
            return singular if value == 1 else plural
        if isinstance(value, list | tuple):
            return self.list_separator(value).join(
                self.format_field(each, format_spec) for each in value
            )
        return self.format_value(value, format_spec)

    def list_separator(self, values: list[Any] | tuple[Any, ...]) -> str:
        return ", "

    def format_value(self, value: Any, format_spec: str) -> str:
        return format(value, format_spec)


_ENGLISH = MessageFormatter()


def _in_english(template: str, arguments: Mapping[str, Any]) -> str:
    if "{" not in template:
        return template
    # `format_map` is much faster, and most messages need neither addition.
    if "|" in template or any(isinstance(each, list | tuple) for each in arguments.values()):
        return _ENGLISH.vformat(template, (), arguments)
    return template.format_map(arguments)


class Message(str):
    """As a string, it is the English wording. Logic tests `code` and `arguments`, never the words.

    String operations give plain text, which cannot be translated. To build on a message, pass it
    as an argument of another one.
    """

    code: str
    template: str
    arguments: Mapping[str, Any]

    def __new__(cls, code: str, template: str, /, **arguments: Any) -> Self:
        return cls.restore(_in_english(template, arguments), code, template, arguments)

    @classmethod
    def restore(cls, english: str, code: str, template: str, arguments: Mapping[str, Any]) -> Self:
        """A message that was worded before, for example by the release that stored it."""
        message = str.__new__(cls, english)
        message.code, message.template, message.arguments = code, template, arguments
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).restore, (str.__str__(self), self.code, self.template, self.arguments)


def label(template: str, /, **arguments: Any) -> Message:
    """A heading, name or phrase that is translated where it is shown. It needs no code."""
    return Message("", template, **arguments)


def code_of(text: object) -> str:
    """The code of a message, or of an error's message. Plain text has none."""
    if isinstance(text, BaseException) and text.args:
        text = text.args[0]
    return text.code if isinstance(text, str) and hasattr(text, "code") else ""
