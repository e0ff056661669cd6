"""Messages that name options, which the command and Python spell differently.

A message is made of parts: plain text, and options. `option` gives a part that an f-string can
hold, and `Message` spells the whole for either reader.
"""

import re
from typing import Self

_OPENING = "\x02"
_CLOSING = "\x03"
"""These characters set an option off from the text.

What the user wrote has them escaped, by `quoted`.
"""
_PART = re.compile(f"{_OPENING}(.*?){_CLOSING}")

_SWITCHES = (
    "--as-tensor", "--dual", "--exact", "--header", "--ignore-case", "--lagrangian",
    "--largest-component", "--lowest", "--maximal", "--mixed", "--strict", "--subsets",
    "--symmetrize", "--unweighted", "--weighted",
)  # fmt: skip
_OTHER_KEYWORDS = {
    "--all": "all_problems=True",
    "--max": 'end="max"',
    "--min": 'end="min"',
    "--no-comments": "comments=False",
    "--no-header": "header=False",
    "--no-ignore-case": "ignore_case=False",
    "--no-strict": "strict=False",
    "--no-output": "output=False",
    "--type": "tensor",
}
_LITERAL = re.compile(r"""[0-9][0-9.e+-]*|N|FILE|['"].*""")


def option(flag: str, value: object = None) -> str:
    """Return an option as part of a message. The value is as it would be typed in a shell."""
    typed = flag if value is None else f"{flag} {value}"
    return f"{_OPENING}{typed}{_CLOSING}"


def flag_of(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


class Message(str):
    """As a string, a message is what the command prints."""

    template: str
    """The template has the options still set off, to build a longer message from."""

    def __new__(cls, template: str) -> Self:
        if isinstance(template, Message):
            template = template.template
        message = super().__new__(cls, _PART.sub(r"\1", template))
        message.template = template
        return message

    @property
    def in_python(self) -> str:
        """The message with `order=4` in place of `--order 4`."""
        listed = self.template.replace(f"{_CLOSING} {_OPENING}", f"{_CLOSING}, {_OPENING}")
        return _PART.sub(lambda part: _as_keyword(part[1]), listed)


class PythonMessage(Message):
    """As a string, this message names keywords.

    `Message` turns it back into what the command prints.
    """

    def __new__(cls, template: str) -> Self:
        original = Message(template)
        message = str.__new__(cls, original.in_python)
        message.template = original.template
        return message


def template_of(text: str) -> str:
    """Return a note or a message in the form that a longer message can be built from."""
    return Message(text).template


def _as_keyword(typed: str) -> str:
    flag, _, value = typed.partition(" ")
    keyword = _OTHER_KEYWORDS.get(flag) or flag.lstrip("-").replace("-", "_")
    if flag in _SWITCHES:
        return f"{keyword}=True"
    if not value:
        return keyword
    return f"{keyword}={value}" if _LITERAL.fullmatch(value) else f'{keyword}="{value}"'
