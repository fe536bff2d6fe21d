"""Each vendor's own code accepts what we compile for its devices, and finds the ideal outcomes in it."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from pytket import OpType
from pytket.qasm import circuit_from_qasm_str
from qiskit import qasm3
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

# From 100 at α = 1/4, the steps 0-1, 1-2 and 2-0 leave the one on each node with these chances.
EXPECTED = {"100": 37 / 64, "010": 12 / 64, "001": 15 / 64}


@pytest.fixture
def compiled(qgossip, protocol, tmp_path):
    def compile_for(device, *flags):
        triangle = protocol(network={"nodes": 3, "topology": "ring"}, initial="100", schedule={"alpha": 0.25, "rounds": 1})
        cost = qgossip("compile", triangle, "--device", device, "-o", "c.qasm", *flags)
        assert qgossip("verify", triangle, "c.qasm")["verdict"] == "equal"
        return (tmp_path / "c.qasm").read_text(), cost

    return compile_for


def assert_ideal(counts):
    shots = counts.total()
    assert set(counts) == set(EXPECTED)
    for outcome, p in EXPECTED.items():
        assert abs(counts[outcome] - shots * p) <= 5 * np.sqrt(shots * p * (1 - p))


@pytest.mark.parametrize(
    ("chip", "gadget"),
    [
        ("FakeFez", "compact"),
        ("FakeKingston", "fredkin"),
        ("FakeTorino", "feedforward"),
        ("FakeSherbrooke", "compact"),
        ("FakeCairoV2", "compact"),
        ("FakeMiami", "compact"),
        ("FakeRochesterV2", "compact"),
    ],
)
def test_ibm(compiled, chip, gadget):
    backend = getattr(fake_provider, chip)()
    text, cost = compiled(Path(backend.dirname), "--gadget", gadget)
    circuit = qasm3.loads(text)
    assert is_isa_circuit(circuit, backend.target) == ""
    if gadget != "feedforward":
        assert sum(len(instruction.qubits) == 2 for instruction in circuit.data) == cost["two_qubit_gates"]
    counts = Counter()
    for key, count in AerSimulator(seed_simulator=1).run(circuit, shots=2000).result().get_counts().items():
        counts[key[::-1][:3]] += count
    assert_ideal(counts)


@pytest.mark.parametrize("device", ["iqm", "rigetti", "ionq"])
def test_braket(compiled, device):
    text, cost = compiled(device)
    assert "#pragma braket verbatim" in text
    result = LocalSimulator().run(Program(source=text), shots=1000).result()
    columns = [result.measured_qubits.index(q) for q in cost["outputs"]]
    assert_ideal(Counter("".join(str(shot[column]) for column in columns) for shot in result.measurements))


def test_quantinuum(compiled):
    text, _ = compiled("quantinuum")
    kinds = {command.op.type for command in circuit_from_qasm_str(text).get_commands()}
    assert kinds <= {OpType.PhasedX, OpType.Rz, OpType.ZZPhase, OpType.ZZMax, OpType.Reset, OpType.Measure}

    # Without resets pytket can give the exact state.
    text, cost = compiled("quantinuum", "--ancillas", "fresh")
    circuit = circuit_from_qasm_str(text)
    unitary = type(circuit)()
    for command in circuit.get_commands():
        for qubit in set(command.qubits) - set(unitary.qubits):
            unitary.add_qubit(qubit)
        if command.op.type != OpType.Measure:
            unitary.add_gate(command.op, command.args)
    columns = [[qubit.index[0] for qubit in unitary.qubits].index(q) for q in cost["outputs"]]
    probabilities = Counter()
    for index, amplitude in enumerate(unitary.get_statevector()):
        bits = format(index, f"0{unitary.n_qubits}b")
        probabilities["".join(bits[column] for column in columns)] += abs(amplitude) ** 2
    assert {outcome: probabilities[outcome] for outcome in EXPECTED} == pytest.approx(EXPECTED, abs=1e-10)
