"""What goes wrong, as the command line reports it."""

import sys
import warnings
from pathlib import Path


class Error(Exception):
    """Bad input or a limit. What is not known of its place is None.

    For a protocol given as a dict, `key` is the place, as in "schedule.alpha".
    """

    def __init__(
        self,
        message: str,
        *,
        kind: str = "bad_input",
        hint: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        key: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message, self.kind, self.hint = message, kind, hint
        self.file, self.line, self.column, self.key = file, line, column, key

    def __str__(self) -> str:
        place = self.key or ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        if self.line and not (self.file or self.key):
            place = f"line {place}"
        return (f"{place}: " if place else "") + self.message + (f"\nhint: {self.hint}" if self.hint else "")


class QgossipWarning(UserWarning):
    """Something that the command line would print as a warning."""


def warn(message: str) -> None:
    """Warn at the caller's line, however deep in this package we are."""
    level, frame = 1, sys._getframe()
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, QgossipWarning, stacklevel=level)


def missing_extra(extra: str) -> Error:
    return Error(f"this needs the packages of the extra {extra!r}", hint=f"install qgossip again as qgossip[{extra}]")
