"""A command's JSON, with its keys as attributes and its numbers as arrays."""

import copy
import csv
from collections import defaultdict
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._call import Call, File
from ._errors import Error

Floats = NDArray[np.float64]

# Lists of labels stay lists of ints, to index with and to pass back as flags.
_LABELS = {"inputs", "outputs", "bits", "nodes", "steps", "qubits", "links", "lines", "worst_nodes", "dead_qubits", "dead_links"}
# These map outcomes to numbers, where other objects map names to values.
_TABLES = {"counts", "probabilities"}


class Record:
    """A JSON object. A list of numbers is a NumPy array, in which a null is NaN."""

    def __init__(self, values: dict[str, Any]) -> None:
        self._values = values
        self._converted: dict[str, Any] = {}

    def __getitem__(self, key: str) -> Any:
        if key not in self._converted:
            self._converted[key] = _convert(key, self._values[key])
        return self._converted[key]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        if key not in self._values:
            raise AttributeError(f"this result has no {key!r}; it has {', '.join(self._values)}")
        return self[key]

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def __repr__(self) -> str:
        def brief(value: Any) -> str:
            text = repr(value)
            return text if len(text) <= 60 else "…"

        return f"{type(self).__name__}({', '.join(f'{key}={brief(value)}' for key, value in self._values.items())})"

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON as the command printed it."""
        return copy.deepcopy(self._values)


def _convert(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return dict(value) if key in _TABLES else Record(value)
    if not isinstance(value, list):
        return value
    if key not in _LABELS and _is_numeric(value):
        return np.array(value, dtype=float)
    return [_convert(key, item) for item in value]


def _is_numeric(value: list[Any]) -> bool:
    if value and all(isinstance(row, list) for row in value):
        return len({len(row) for row in value}) == 1 and all(map(_is_numeric, value))
    return bool(value) and all(item is None or type(item) in (int, float) for item in value)


class Drawable(Record):
    """A result that has figures and series. They are made when first asked for, by running the command again."""

    def __init__(self, values: dict[str, Any], call: Call) -> None:
        super().__init__(values)
        self._call = call

    @cached_property
    def series(self) -> Record:
        """The numbers behind the figures. `series.expectation.ideal` has `steps`, and `value` by step and node."""
        path = self._call.scratch("series.csv")
        self._again(f"--csv={path}")
        with path.open(encoding="utf-8-sig", newline="") as file:
            return Record(_tables(list(csv.DictReader(file))))

    def plot(self, path: File, figure: str | None = None) -> None:
        """Save one figure as .svg, .pdf or .png."""
        self._save("plot", Path(path), *([f"--figure={figure}"] if figure else []))

    def report(self, path: File) -> None:
        """Save a page with the verdicts and every figure."""
        self._save("report", Path(path))

    def _save(self, flag: str, path: Path, *more: str) -> None:
        draft = self._call.scratch(flag + path.suffix)
        self._again(f"--{flag}={draft}", *more)
        path.write_bytes(draft.read_bytes())

    @cached_property
    def _svg(self) -> str:
        path = self._call.scratch("figure.svg")
        self._again(f"--plot={path}")
        return path.read_text(encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self._svg

    def _again(self, *outputs: str) -> None:
        again = self._call.again(*outputs)
        # The same input gives the same bytes, so a difference means that a file has changed since.
        if any(again.get(key) != value for key, value in self._values.items() if key not in ("messages", "notes")):
            raise Error("the inputs have changed since this result was computed", hint="compute it again")

    def __getstate__(self) -> dict[str, Any]:
        # The inputs' temporary files do not outlive this process.
        return {name: value for name, value in self.__dict__.items() if name != "_call"}


def _tables(rows: list[dict[str, str]]) -> dict[str, Any]:
    groups: dict[tuple[str, ...], list[dict[str, str]]] = defaultdict(list)
    for row in rows:
        groups[tuple(row[column] for column in ("quantity", "source", "basis") if row.get(column))].append(row)
    tables: dict[str, Any] = {}
    for (*outer, last), group in groups.items():
        within = tables
        for name in outer:
            within = within.setdefault(name, {})
        within[last] = _table(group)
    return tables


def _table(rows: list[dict[str, str]]) -> dict[str, Any]:
    steps = list(dict.fromkeys(row["step"] for row in rows))
    indices = list(dict.fromkeys((row["index"], row["name"]) for row in rows))
    cells = {(row["step"], (row["index"], row["name"])): row for row in rows}
    table: dict[str, Any] = {"steps": [int(step) for step in steps if step], "names": [name for _, name in indices if name]}
    for column in ("value", "low", "high"):
        grid = np.array([[float(cells.get((step, index), {}).get(column) or "nan") for index in indices] for step in steps])
        # An axis that does not apply is left out: the mean has no nodes, and weights have no steps.
        absent = tuple(axis for axis, none in enumerate((steps == [""], indices == [("", "")])) if none)
        table[column] = grid.squeeze(absent).tolist()
    return table


class Ideal(Drawable):
    """The result of `ideal`. Its attributes are the command's JSON keys, of which these are the main ones."""

    steps: int
    initial_expectations: Floats
    expectations: Floats
    distance_to_limit: float | None
    notes: list[str]


class Run(Ideal):
    """The result of `run`."""

    agrees: bool | None
    backend: str
    error_bound: float | None
    proof: Record


class Plan(Drawable):
    """The result of `plan`."""

    gap: float | None
    steps_needed: int | None


class Check(Drawable):
    """The result of `check`."""

    agrees: bool
    p_value: float
    shots: int
    nodes: list[Record]


class Proof(Record):
    """The result of `verify`."""

    verdict: str
    reason: str
    diamond_bound: float


class Simulation(Record):
    """The result of `simulate`. It has `probabilities`, `counts` or `expectations`, as asked."""

    backend: str
    probabilities: dict[str, float]
    counts: dict[str, int]
