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

TRIANGLE = {"network": {"nodes": 3, "topology": "ring"}, "initial": "100", "schedule": {"alpha": 0.25, "rounds": 1}}
# From 100 at α = 1/4, the steps 0-1, 1-2 and 2-0 leave the one on each node with these chances.
EXPECTED = {"100": 37 / 64, "010": 12 / 64, "001": 15 / 64}

LOCAL = {
    "network": {"nodes": 2, "topology": "path"},
    "initial": "1+",
    "schedule": {"alpha": 0.25, "rounds": 1},
    "local": [
        {"nodes": [0], "reset": "+", "p": 0.4},
        {"nodes": [0], "measure": "z"},
        {"nodes": [0], "rotate": "y", "angle": 0.7},
        {"nodes": [1], "reset": "+"},
        {"nodes": [1], "measure": "z", "p": 0.3},
    ],
    "observable": "x",
}
# Node 0 has z = -3/4 after the step, keeps 0.6 of it, and turns that towards x. Node 1 keeps 0.7 of x = 1.
X0, X1 = -0.75 * 0.6 * np.sin(0.7), 0.7
EXPECTED_LOCAL = {f"{a}{b}": (1 + (-1) ** a * X0) * (1 + (-1) ** b * X1) / 4 for a in (0, 1) for b in (0, 1)}


@pytest.fixture
def compiled(qgossip, protocol, tmp_path):
    def compile_for(device, *flags, keys=TRIANGLE):
        path = protocol(**keys)
        cost = qgossip("compile", path, "--device", device, "-o", "c.qasm", *flags)
        assert qgossip("verify", path, "c.qasm")["verdict"] == "equal"
        return (tmp_path / "c.qasm").read_text(), cost

    return compile_for


def assert_ideal(counts, expected=EXPECTED):
    shots = counts.total()
    assert set(counts) == set(expected)
    for outcome, p in expected.items():
        assert abs(counts[outcome] - shots * p) <= 5 * np.sqrt(shots * p * (1 - p))


def on_aer(circuit, nodes):
    counts = Counter()
    for key, count in AerSimulator(seed_simulator=1).run(circuit, shots=2000).result().get_counts().items():
        counts[key[::-1][:nodes]] += count
    return counts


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
    assert_ideal(on_aer(circuit, 3))


@pytest.mark.parametrize(("chip", "gadget"), [("FakeTorino", "feedforward"), ("FakeSherbrooke", "compact")])
def test_local_operations_on_ibm(compiled, chip, gadget):
    backend = getattr(fake_provider, chip)()
    circuit = qasm3.loads(compiled(Path(backend.dirname), "--gadget", gadget, keys=LOCAL)[0])
    assert is_isa_circuit(circuit, backend.target) == ""
    assert_ideal(on_aer(circuit, 2), EXPECTED_LOCAL)


@pytest.mark.parametrize("device", ["iqm", "rigetti", "ionq"])
@pytest.mark.parametrize(("keys", "expected"), [(TRIANGLE, EXPECTED), (LOCAL, EXPECTED_LOCAL)], ids=["gossip", "local"])
def test_braket(compiled, device, keys, expected):
    text, cost = compiled(device, keys=keys)
    assert "#pragma braket verbatim" in text
    result = LocalSimulator().run(Program(source=text), shots=1000).result()
    columns = [result.measured_qubits.index(q) for q in cost["outputs"]]
    assert_ideal(Counter("".join(str(shot[column]) for column in columns) for shot in result.measurements), expected)


def test_quantinuum(compiled):
    for keys in TRIANGLE, LOCAL:
        text, _ = compiled("quantinuum", keys=keys)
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
