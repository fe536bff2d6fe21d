"""How `verify` and `check` read circuits that other tools wrote, and where those tools read a text otherwise."""

import itertools
import json
import math
import os
import subprocess

import pytest
from braket.default_simulator import StateVectorSimulator
from braket.ir.openqasm import Program
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime import RuntimeEncoder

ANGLE = 2 * math.asin(math.sqrt(0.3))


@pytest.fixture
def verify(tmp_path):
    def run(path, text, *flags):
        (tmp_path / "c.qasm").write_text(text)
        command = [os.environ["QGOSSIP"], "verify", path, tmp_path / "c.qasm", "--json", *flags]
        return json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout)

    return run


def path_of(protocol, nodes):
    keys = {"network": {"nodes": nodes, "topology": "path"}, "initial": "1" + "0" * (nodes - 1)}
    return protocol(**keys, schedule={"alpha": 0.3, "rounds": 1})


def experiment(nodes, ancilla, bits=0):
    qubits = [q for q in range(nodes + 1) if q != ancilla]
    circuit = QuantumCircuit(nodes + 1, bits)
    circuit.x(qubits[0])
    for j, k in itertools.pairwise(qubits):
        circuit.ry(ANGLE, ancilla)
        circuit.cswap(ancilla, j, k)
        circuit.reset(ancilla)
    return circuit, qubits


@pytest.mark.parametrize(("nodes", "ancilla"), [(3, 3), (3, 1), (6, 0), (6, 3)])
def test_measure_all_is_read_by_verify_and_check(verify, qgossip, protocol, tmp_path, nodes, ancilla):
    circuit, qubits = experiment(nodes, ancilla, bits=nodes)
    circuit.measure_all()
    path = path_of(protocol, nodes)
    proof = verify(path, qasm3.dumps(circuit))
    assert (proof["verdict"], proof["inputs"], proof["bits"]) == ("equal", qubits, [nodes + q for q in qubits])
    counts = AerSimulator(seed_simulator=1).run(circuit, shots=300).result().get_counts()
    sampled = SamplerV2(seed=1).run([circuit], shots=300).result()
    for result in (counts, sampled):
        (tmp_path / "r.json").write_text(json.dumps(result, cls=RuntimeEncoder))
        assert qgossip("check", path, "r.json", "--circuit", "c.qasm")["agrees"]


@pytest.mark.parametrize("nodes", [3, 13])
@pytest.mark.parametrize("measured", ["nodes", "all", "nothing"])
def test_a_right_routed_circuit_without_flags_is_never_different(verify, protocol, nodes, measured):
    circuit, qubits = experiment(nodes, nodes, bits=nodes)
    if measured == "nodes":
        circuit.measure(qubits, range(nodes))
    basis, line = ["cz", "sx", "rz", "x", "reset"], CouplingMap.from_line(nodes + 1)
    routed = transpile(circuit, basis_gates=basis, coupling_map=line, optimization_level=1, seed_transpiler=nodes)
    if measured == "all":
        routed.measure_all()
    proof = verify(path_of(protocol, nodes), qasm2.dumps(routed))
    assert proof["verdict"] != "different"
    if measured == "nodes":
        assert (proof["verdict"], proof["inputs"]) == ("equal", routed.layout.initial_index_layout()[:nodes])


def by_importer(text):
    return Statevector(qasm3.loads(text)).probabilities()[1]


def by_legacy_reader(text):
    return Statevector(qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)).probabilities()[1]


def by_aer(text):
    circuit = qasm3.loads(text)
    circuit.save_probabilities()
    return AerSimulator().run(circuit).result().data()["probabilities"][1]


def by_braket(text):
    source = text.replace('include "stdgates.inc";', "") + "\n#pragma braket result probability"
    return StateVectorSimulator().run(Program(source=source), shots=0).resultTypes[0].value[1]


V2, V3 = 'OPENQASM 2.0; include "qelib1.inc"; ', 'OPENQASM 3.0; include "stdgates.inc"; '


@pytest.mark.parametrize(
    ("tool", "run", "text"),
    [
        ("Qiskit", by_importer, V3 + "gate g(theta, phi) a { ry(theta) a; rz(phi) a; } qubit[2] q; g(pi/3, 0) q[0];"),
        (None, by_importer, V3 + "gate g(phi, theta) a { ry(theta) a; rz(phi) a; } qubit[2] q; g(0, pi/3) q[0];"),
        ("Qiskit", by_legacy_reader, V2 + "gate p(t) a { ry(t) a; } qreg q[2]; p(pi/3) q[0];"),
        ("Aer", by_aer, V3 + "gate sxdg a { ry(pi/3) a; } qubit[2] q; sxdg q[0];"),
        ("Braket", by_braket, V3 + "gate g(k) a { ry(k/3*pi) a; } qubit[2] q; g(1) q[0];"),
        (None, by_braket, V3 + "gate g(k) a { ry(pi*k/3) a; } qubit[2] q; g(1) q[0];"),
    ],
)
def test_a_warning_names_the_tool_that_runs_a_text_otherwise(verify, protocol, tool, run, text):
    warnings = verify(path_of(protocol, 2), text)["warnings"]
    assert (run(text) == pytest.approx(0.25)) == (tool is None)
    assert [tool in warning for warning in warnings] == ([True] if tool else [])
