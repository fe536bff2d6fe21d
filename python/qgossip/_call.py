"""One call of the binary: Python values become files and flags, and its JSON comes back."""

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _devices
from ._binary import execute
from ._errors import Error, warn
from ._protocol import protocol_text

File = str | os.PathLike[str]
Protocol = Mapping[str, Any] | File

_INTERRUPTED = 130
_OUTPUTS = ("report", "plot", "figure", "csv", "state", "output")


class Call:
    """Keeps its inputs for as long as it lives, so that a figure or a series can be asked for later."""

    def __init__(self, *command: str) -> None:
        self._command = list(command)
        self._flags: list[str] = []
        self._positional: list[str] = []
        self._stdin = ""
        self._keys: list[str] = []
        self._folder = Path.cwd()
        self._scratch = Path(tempfile.mkdtemp(prefix="qgossip-"))
        weakref.finalize(self, shutil.rmtree, self._scratch, ignore_errors=True)

    def scratch(self, name: str, text: str | None = None) -> Path:
        path = self._scratch / name
        if text is not None:
            path.write_text(text, encoding="utf-8", newline="")
        return path

    def argument(self, value: File) -> None:
        self._positional.append(os.fspath(value))

    def protocol(self, protocol: Protocol) -> None:
        if isinstance(protocol, Mapping):
            # On standard input, the paths in it are relative to the current folder.
            self._stdin, self._keys = protocol_text(protocol)
            self.argument("-")
        elif isinstance(protocol, str | os.PathLike):
            self.argument(protocol)
        else:
            raise Error(
                f"a {type(protocol).__name__} is no protocol", hint='give a path, or a dict such as {"network": graph, ...}'
            )

    def device(self, device: Any) -> File:
        if isinstance(device, str | os.PathLike):
            return device
        return _devices.save(_devices.calibration(device), self.scratch("device"))

    def flag(self, name: str, value: Any) -> None:
        if value is not None:
            self._flags.append(f"--{name.replace('_', '-')}={_spelled(self.device(value) if name == 'device' else value)}")

    def flags(self, flags: Mapping[str, Any]) -> None:
        for name, value in flags.items():
            self.flag(name, value)

    def run(self) -> dict[str, Any]:
        """Return the JSON. A verdict such as "different" is a result, and only a refusal is raised."""
        answer = self.quietly(self._flags)
        for message in answer.get("messages", []):
            if message["kind"] == "warning":
                warn(message["message"])
        return answer

    def again(self, *outputs: str) -> dict[str, Any]:
        """Repeat the call with other outputs, leaving the user's own files alone."""
        return self.quietly([flag for flag in self._flags if flag[2:].partition("=")[0] not in _OUTPUTS] + list(outputs))

    def quietly(self, flags: list[str] | None = None) -> dict[str, Any]:
        arguments = [*self._command, "--json", *(self._flags if flags is None else flags), "--", *self._positional]
        done = execute(arguments, self._stdin, self._folder)
        if done.returncode == _INTERRUPTED:
            raise KeyboardInterrupt
        try:
            answer: dict[str, Any] = json.loads(done.stdout)
        except ValueError:
            raise Error(
                f"qgossip ended with the status {done.returncode} and no result: {done.stderr[-2000:]}", kind="failed"
            ) from None
        if "error" in answer:
            error = self._error(answer["error"])
            for other in answer.get("other_errors", []):
                error.add_note(str(self._error(other)))
            raise error
        return answer

    def _error(self, fields: dict[str, Any]) -> Error:
        error = Error(fields["message"], **{name: fields[name] for name in ("kind", "hint", "file", "line", "column")})
        if self._keys and error.file == "standard input":
            key = self._keys[error.line - 1] if error.line and error.line <= len(self._keys) else ""
            error.key, error.file, error.line, error.column = key or None, None, None, None
        return error


def _spelled(value: Any) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    return ",".join(map(_spelled, value)) if isinstance(value, Iterable) else str(value)
