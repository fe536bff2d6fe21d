"""The vendors' readers take each gate, in each format, as the gate that we mean.

The samples are the writer's output: a Go test keeps them current.
"""

from pathlib import Path

import numpy as np
import pytest
from braket.circuits import Circuit
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from pytket.qasm import circuit_from_qasm_str
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.library import RGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator

SAMPLES = Path(__file__).parent.parent / "qasm" / "testdata"
ANGLES = [0.3, -1.1, 2.6, 0.7]


def sample(name, dialect):
    return (SAMPLES / f"{name}_{dialect}.qasm").read_text()


def of_qiskit(circuit):
    return Operator(circuit).reverse_qargs().data


def reference(name):
    """Qiskit's own gate on the first of three qubits, with qubit 0 most significant."""
    gate = {
        "prx": RGate(*ANGLES[:2]),
        "gpi": RGate(np.pi, ANGLES[0]),
        "gpi2": RGate(np.pi / 2, ANGLES[0]),
    }.get(name)
    if gate is None:
        gate = get_standard_gate_name_mapping()[name]
        gate = gate.base_class(*ANGLES[: len(gate.params)])
    circuit = QuantumCircuit(3)
    circuit.append(gate, range(gate.num_qubits))
    return of_qiskit(circuit)


def of_braket(text):
    return Circuit.from_ir(text + "i q;\n").to_unitary()


def of_pytket(text):
    return circuit_from_qasm_str(text).get_unitary()


READERS = {
    "qiskit 3": ("qasm3", lambda text: of_qiskit(qasm3.loads(text))),
    "qiskit 2 strict": ("qasm2", lambda text: of_qiskit(qasm2.loads(text, strict=True))),
    "qiskit 2 legacy": ("qasm2", lambda text: of_qiskit(QuantumCircuit.from_qasm_str(text))),
    "pytket 2": ("qasm2", of_pytket),
    "pytket quantinuum": ("quantinuum", of_pytket),
    "braket": ("braket", of_braket),
}


@pytest.mark.parametrize("reader", READERS)
def test_every_gate(reader):
    dialect, unitary_of = READERS[reader]
    header, *entries = sample("gates", dialect).split("// ")
    assert len(entries) >= 39
    wrong = []
    for entry in entries:
        name, statement = entry.split("\n", 1)
        got, want = unitary_of(header + statement), reference(name)
        phase = np.vdot(want, got) / len(want)
        if not (np.isclose(abs(phase), 1) and np.allclose(got, phase * want, rtol=0, atol=1e-12)):
            wrong.append(name)
    assert wrong == []


@pytest.mark.parametrize("dialect", ["qasm3", "qasm2"])
def test_feedback_in_qiskit(dialect):
    text = sample("feedback", dialect)
    circuit = qasm3.loads(text) if dialect == "qasm3" else qasm2.loads(text, strict=True)
    simulator = AerSimulator(seed_simulator=1)
    counts = simulator.run(transpile(circuit, simulator), shots=50).result().get_counts()
    # The first register is last in a key, and its bit 0 is rightmost.
    assert {key.split()[-1] for key in counts} == {"100"}


def test_feedback_in_braket():
    result = LocalSimulator().run(Program(source=sample("feedback", "braket")), shots=50).result()
    for shot in result.measurements:
        assert dict(zip(result.measured_qubits, shot, strict=True)) == {1: 0, 3: 0, 2: 1}


def test_feedback_in_pytket():
    commands = circuit_from_qasm_str(sample("feedback", "quantinuum")).get_commands()
    tested = [str(command.args[0]) for command in commands if command.op.type.name == "Conditional"]
    assert tested == ["m[1]"] * 3
