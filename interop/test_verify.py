"""`qgossip verify` on circuits that Qiskit wrote, routed and optimised."""

import json
import math
import os
import random
import subprocess

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.quantum_info import DensityMatrix, Operator, Pauli, partial_trace
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeSherbrooke

ALPHA = 0.3
STATUS = {"equal": 0, "different": 1, "undecided": 3}


def ring(nodes, rounds):
    return [(j, (j + 1) % nodes) for j in range(nodes)] * rounds


def gossip(nodes, edges, ancillas=1, wrong_step=None):
    """The circuit that a user of Qiskit would write, with one angle off if asked."""
    circuit = QuantumCircuit(nodes + ancillas)
    for step, (j, k) in enumerate(edges):
        ancilla = nodes + step % ancillas
        angle = 2 * math.asin(math.sqrt(ALPHA)) + (0.001 if step == wrong_step else 0)
        circuit.ry(angle, ancilla)
        circuit.cswap(ancilla, j, k)
        circuit.reset(ancilla)
    return circuit


@pytest.fixture
def verify(tmp_path):
    def run(nodes, edges, text, *flags):
        protocol = {
            "network": {"nodes": nodes, "topology": "ring"},
            "initial": "0",
            "schedule": {"kind": "explicit", "alpha": ALPHA, "sequence": edges},
        }
        (tmp_path / "p.yaml").write_text(json.dumps(protocol))
        (tmp_path / "c.qasm").write_text(text)
        done = subprocess.run(
            [os.environ["QGOSSIP"], "verify", tmp_path / "p.yaml", tmp_path / "c.qasm", "--json", *flags],
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode in STATUS.values(), done.stderr
        proof = json.loads(done.stdout)
        assert done.returncode == STATUS[proof["verdict"]]
        return proof

    return run


def route(circuit, nodes, backend, level):
    """The transpiled text, and the flags that say where its nodes are."""
    routed = transpile(circuit, backend, optimization_level=level, seed_transpiler=1)
    inputs = routed.layout.initial_index_layout(filter_ancillas=True)[:nodes]
    outputs = routed.layout.final_index_layout()[:nodes]
    return qasm3.dumps(routed), "--inputs", ",".join(map(str, inputs)), "--outputs", ",".join(map(str, outputs))


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
@pytest.mark.parametrize("ancillas", [1, 16])
def test_a_plain_circuit_is_proved_at_any_size(verify, dumps, ancillas):
    edges = ring(300, 3)
    proof = verify(300, edges, dumps(gossip(300, edges, ancillas)))
    assert (proof["verdict"], proof["method"]) == ("equal", "lifetimes")
    assert proof["diamond_bound"] < 1e-10


def test_disjoint_steps_may_come_in_any_order(verify):
    even, odd = ring(60, 1)[::2], ring(60, 1)[1::2]
    shuffled = random.Random(1).sample(even, 30) + random.Random(2).sample(odd, 30)
    assert verify(60, even + odd, qasm3.dumps(gossip(60, shuffled, 5)))["verdict"] == "equal"
    assert verify(60, odd + even, qasm3.dumps(gossip(60, shuffled, 5)))["verdict"] == "different"


@pytest.mark.parametrize("basis", [["cx", "u", "reset"], ["cz", "sx", "rz", "x", "reset"]])
def test_expanded_gates_are_proved_at_any_size(verify, basis):
    edges = ring(40, 2)
    expanded = transpile(gossip(40, edges, 3), basis_gates=basis, optimization_level=0)
    assert verify(40, edges, qasm3.dumps(expanded))["verdict"] == "equal"


def test_a_wrong_angle_is_traced_to_its_step(verify):
    edges = ring(300, 3)
    text = qasm3.dumps(gossip(300, edges, 4, wrong_step=450))
    proof = verify(300, edges, text)
    assert (proof["verdict"], proof["first_bad_step"]) == ("different", 450)
    first, last = proof["lines"]
    assert "q[150], q[151]" in "\n".join(text.splitlines()[first - 1 : last])


@pytest.mark.parametrize("backend", [FakeFez, FakeSherbrooke])
@pytest.mark.parametrize(("nodes", "ancillas", "level"), [(3, 1, 1), (4, 1, 3), (4, 2, 2), (5, 1, 3)])
def test_a_routed_and_optimised_circuit_is_decided(verify, backend, nodes, ancillas, level):
    edges, chip = ring(nodes, 2), backend()
    proof = verify(nodes, edges, *route(gossip(nodes, edges, ancillas), nodes, chip, level))
    assert proof["verdict"] == "equal"
    assert proof["diamond_bound"] <= 1e-8
    wrong = gossip(nodes, edges, ancillas, wrong_step=2)
    assert verify(nodes, edges, *route(wrong, nodes, chip, level))["verdict"] == "different"


def test_a_large_routed_ring_is_proved_or_refuted(verify):
    edges, chip = ring(16, 1), FakeFez()
    assert verify(16, edges, *route(gossip(16, edges, 4), 16, chip, 3))["verdict"] == "equal"
    assert verify(16, edges, *route(gossip(16, edges, 4, wrong_step=7), 16, chip, 3))["verdict"] == "different"


def test_qiskit_confirms_a_witness(verify):
    edges = ring(4, 2)
    wrong = gossip(4, edges, wrong_step=5)
    witness = verify(4, edges, qasm3.dumps(wrong))["witness"]
    start = QuantumCircuit(5)
    for node, state in enumerate(witness["input"]):
        x, y, z = state["bloch"]
        start.u(math.acos(z), math.atan2(y, x), 0, node)
    observable = Pauli(witness["observable"][::-1])  # Qiskit puts qubit 0 last
    for circuit, key in [(wrong, "circuit"), (gossip(4, edges), "ideal")]:
        final = partial_trace(DensityMatrix(start.compose(circuit)), [4])
        assert final.expectation_value(observable).real == pytest.approx(witness[key], abs=1e-12)
    assert abs(witness["circuit"] - witness["ideal"]) > 1e-8 + witness["error"]


@pytest.mark.parametrize("modifiers", ["pow(0.5) @", "pow(-1.5) @", "ctrl @ pow(0.5) @", "pow(0.5) @ ctrl @"])
@pytest.mark.parametrize("gate", ["x", "sdg", "p(pi)", "rx(5)", "U(4, 5, 6)"])
def test_a_root_is_the_one_that_qiskit_takes(verify, modifiers, gate):
    qubits = "q[0], q[1]" if "ctrl" in modifiers else "q[0]"
    start = f'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q;\n{modifiers} {gate} {qubits};\n'
    root = qasm3.loads(start).data[0].operation
    undo = QuantumCircuit(4)
    undo.unitary(Operator(root).adjoint(), range(root.num_qubits))
    edges = ring(3, 1)
    rest = transpile(undo, basis_gates=["u", "cx"], optimization_level=0).compose(gossip(3, edges))
    _, statements = qasm3.dumps(rest, disable_constants=True).split("qubit[4] q;\n")
    assert verify(3, edges, start + statements)["verdict"] == "equal"
