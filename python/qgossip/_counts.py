"""Writes the results that SDKs return as text that `check` reads."""

from collections.abc import Mapping
from typing import Any

from ._encoding import to_json
from ._errors import Error
from ._results import Record


def counts_text(counts: Any) -> str:
    if isinstance(counts, Record):
        return to_json(counts.to_dict())
    if isinstance(counts, Mapping):
        # JSON has no keys but strings, and 1 is another outcome than "1".
        return to_json(dict(counts)) if all(isinstance(key, str) for key in counts) else repr(dict(counts))
    if isinstance(counts, list | tuple) or hasattr(counts, "tolist"):
        return to_json(counts)
    if hasattr(counts, "measured_qubits"):
        return to_json(braket_result(counts))
    if hasattr(counts, "to_dict"):
        return to_json(counts.to_dict())
    if type(counts).__module__.startswith("qiskit"):
        return ibm_result(counts)
    raise Error(
        f"a {type(counts).__name__} is no result", hint="give a path, a dict of counts, or what Qiskit or Braket returned"
    )


def ibm_result(result: Any) -> str:
    from qiskit_ibm_runtime import RuntimeEncoder

    return to_json(result, RuntimeEncoder())


def braket_result(result: Any) -> dict[str, Any]:
    """Return a task's result under the keys of the service's own file."""
    return {
        "measurements": result.measurements.tolist(),
        "measuredQubits": result.measured_qubits,
        "taskMetadata": result.task_metadata.dict(exclude_none=True),
        "additionalMetadata": result.additional_metadata.dict(exclude_none=True),
    }
