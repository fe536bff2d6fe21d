"""Circuits, between OpenQASM and the vendors' own types."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any
from warnings import catch_warnings, filterwarnings

from ._errors import Error, missing_extra
from ._results import Record


class Circuit(Record):
    """The result of `compile`."""

    qasm: str
    format: str
    inputs: list[int]
    outputs: list[int]
    two_qubit_gates: int

    def to_qiskit(self) -> Any:
        """Return a `QuantumCircuit`. For a device it is ready to run: transpiling would undo its placement and its proof."""
        return to_qiskit(self.qasm, self.format)

    def to_braket(self) -> Any:
        """Return a Braket `Circuit`. Its results are by qubit, and `outputs` says which holds each node."""
        return to_braket(self.qasm, self.format)


def to_qiskit(text: str, dialect: str) -> Any:
    if dialect not in ("qasm3", "qasm2"):
        raise Error(f"Qiskit does not read the {dialect} dialect", hint="compile for one of IBM's devices, or for none")
    try:
        from qiskit import qasm2

        from ._qiskit import loads

        return loads(text) if dialect == "qasm3" else qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    except ImportError:
        raise missing_extra("ibm") from None


def to_braket(text: str, dialect: str) -> Any:
    if dialect != "braket":
        raise Error(f"Braket does not read the {dialect} dialect", hint='compile with format="braket", or for one of its devices')
    # Its importer would take a branch's condition for a constant.
    if re.search(r"^(if|reset)\b", text, re.MULTILINE):
        raise Error("a Braket Circuit has no branches and no reset", hint="run braket.ir.openqasm.Program(source=circuit.qasm)")
    try:
        from braket.circuits import Circuit as BraketCircuit
    except ImportError:
        raise missing_extra("braket") from None
    with feedback_allowed(text):
        return BraketCircuit.from_ir(text)


def uses_feedback(text: str) -> bool:
    """IQM's reset is a measurement with feedback, which Braket counts as experimental."""
    return re.search(r"^(measure_ff|cc_prx)\b", text, re.MULTILINE) is not None


@contextmanager
def feedback_allowed(text: str) -> Iterator[None]:
    from braket.experimental_capabilities import EnableExperimentalCapability

    with catch_warnings():
        filterwarnings("ignore", "You are enabling experimental")
        with EnableExperimentalCapability() if uses_feedback(text) else nullcontext():
            yield


def text_of(circuit: Any) -> str | None:
    """Return a circuit's OpenQASM, or None for the path of a file."""
    if isinstance(circuit, Circuit):
        return circuit.qasm
    if isinstance(circuit, str):
        return circuit if "\n" in circuit or circuit.rstrip().endswith(";") else None
    if hasattr(circuit, "__fspath__"):
        return None
    if hasattr(circuit, "qregs"):
        from qiskit import qasm3

        return str(qasm3.dumps(circuit))
    if hasattr(circuit, "to_ir"):
        from braket.circuits.serialization import IRType

        circuit = circuit.to_ir(IRType.OPENQASM)
    if isinstance(getattr(circuit, "source", None), str):
        return str(circuit.source)
    raise Error(
        f"a {type(circuit).__name__} is no circuit", hint="give a path, OpenQASM, or a circuit of qgossip, Qiskit or Braket"
    )
