"""`qgossip verify` on large routed circuits that have no hints: ours after Qiskit, Qiskit's own and TKET's."""

import json
import math
import os
import subprocess

import pytest
from pytket import Circuit, OpType, Qubit, passes
from pytket.architecture import Architecture
from pytket.placement import LinePlacement
from pytket.predicates import CompilationUnit
from pytket.qasm import circuit_to_qasm_str
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.library import XGate
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDynamicalDecoupling
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeTorino

ALPHA = 0.3
ANGLE = 2 * math.asin(math.sqrt(ALPHA))
NODES = 40
MATCHINGS = [(j, j + 1) for first in (0, 1) for j in range(first, NODES - 1, 2)]


@pytest.fixture(scope="module")
def chips():
    return {"fez": FakeFez(), "torino": FakeTorino()}


@pytest.fixture
def verify(tmp_path):
    def run(protocol, text, inputs, outputs):
        (tmp_path / "foreign.qasm").write_text(text)
        layout = ["--inputs", ",".join(map(str, inputs)), "--outputs", ",".join(map(str, outputs))]
        command = [os.environ["QGOSSIP"], "verify", protocol, tmp_path / "foreign.qasm", "--json", *layout]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode in (0, 1, 3), done.stderr
        return json.loads(done.stdout)

    return run


def assert_proved(proof, basis):
    assert (proof["verdict"], proof["method"]) == ("equal", "lifetimes"), proof["reason"]
    assert proof["measured"] == proof["prepared"] == (basis is not None)
    assert proof["diamond_bound"] < 1e-9


def decoupled(circuit, chip):
    """The circuit with a time for every gate, and pairs of X in its idle spells."""
    padding = PadDynamicalDecoupling(target=chip.target, dd_sequence=[XGate(), XGate()])
    padded = PassManager([ALAPScheduleAnalysis(target=chip.target), padding]).run(circuit)
    assert padded.count_ops()["x"] > circuit.count_ops().get("x", 0)
    return padded


@pytest.mark.parametrize(
    ("network", "flags", "basis"),
    [
        ({"nodes": 60, "topology": "path"}, [], "z"),
        ({"nodes": 20, "topology": "path"}, [], None),
        ({"nodes": 14, "topology": "ring"}, ["--gadget", "fredkin"], "y"),
        ({"rows": 3, "cols": 4, "topology": "grid"}, [], "x"),
    ],
)
def test_our_circuit_after_qiskit(qgossip, protocol, verify, chips, tmp_path, network, flags, basis):
    path = protocol(network=network, initial="10", schedule={"alpha": ALPHA, "rounds": 2}, observable=basis or "z")
    bare = [] if basis else ["--bare"]
    compiled = qgossip("compile", path, "--device", "ibm-heron", "-o", "ours.qasm", *flags, *bare)
    circuit = qasm3.loads((tmp_path / "ours.qasm").read_text())
    on_chip = transpile(circuit, chips["fez"], optimization_level=0, initial_layout=range(circuit.num_qubits))
    for changed in circuit, decoupled(on_chip, chips["fez"]):
        text = qasm3.dumps(changed)
        assert "qgossip" not in text
        assert_proved(verify(path, text, compiled["inputs"], compiled["outputs"]), basis)


def path_protocol(protocol, basis):
    schedule = {"kind": "explicit", "alpha": ALPHA, "sequence": [list(edge) for edge in 2 * MATCHINGS]}
    return protocol(network={"nodes": NODES, "topology": "path"}, initial="10", schedule=schedule, observable=basis or "z")


def loop(ancillas, basis, wrong_step=None):
    """The circuit that a user would write, as a name, angles and qubits for each operation."""
    if basis:
        yield from (("x", [], [j]) for j in range(0, NODES, 2))
    for step, (j, k) in enumerate(2 * MATCHINGS):
        ancilla = NODES + j // 2 % ancillas
        yield "ry", [ANGLE + (0.001 if step == wrong_step else 0)], [ancilla]
        yield "cswap", [], [ancilla, j, k]
        yield "reset", [], [ancilla]
    if basis == "x":
        yield from (("h", [], [j]) for j in range(NODES))


def by_qiskit(chip, level, ancillas, basis, wrong_step=None):
    circuit = QuantumCircuit(NODES + ancillas, NODES if basis else 0)
    for name, angles, qubits in loop(ancillas, basis, wrong_step):
        getattr(circuit, name)(*angles, *qubits)
    if basis:
        circuit.measure(range(NODES), range(NODES))
    routed = transpile(circuit, chip, optimization_level=level, seed_transpiler=1)
    inputs = routed.layout.initial_index_layout(filter_ancillas=True)
    return qasm3.dumps(routed), inputs[:NODES], routed.layout.final_index_layout()[:NODES]


@pytest.mark.parametrize("level", range(4))
def test_qiskits_loop_of_cswap(protocol, verify, chips, level):
    names = ["fez", "torino"] if level % 2 else ["torino", "fez"]
    for name, ancillas, basis in zip(names, [20, 3], ["zx"[level // 2], None], strict=True):
        assert_proved(verify(path_protocol(protocol, basis), *by_qiskit(chips[name], level, ancillas, basis)), basis)


@pytest.mark.parametrize("basis", [None, "z"])
def test_a_wrong_angle_in_qiskits_loop_is_traced(protocol, verify, chips, basis):
    proof = verify(path_protocol(protocol, basis), *by_qiskit(chips["fez"], 1, 20, basis, wrong_step=45))
    assert (proof["verdict"], proof["first_bad_step"]) == ("different", 45)


@pytest.mark.parametrize(("optimised", "basis"), [(False, None), (True, "z")])
def test_tkets_loop_of_cswap(protocol, verify, chips, optimised, basis):
    ancillas = 4
    circuit = Circuit(NODES + ancillas, NODES if basis else 0)
    kinds = {"x": OpType.X, "ry": OpType.Ry, "cswap": OpType.CSWAP, "reset": OpType.Reset}
    for name, angles, qubits in loop(ancillas, basis):
        circuit.add_gate(kinds[name], [angle / math.pi for angle in angles], qubits)
    for j in range(circuit.n_bits):
        circuit.Measure(j, j)
    chip = Architecture(sorted({tuple(sorted(link)) for link in chips["fez"].coupling_map}))
    stages = [passes.FullPeepholeOptimise() if optimised else passes.AutoRebase({OpType.CX, OpType.TK1})]
    stages += [passes.PlacementPass(LinePlacement(chip)), passes.RoutingPass(chip), passes.DelayMeasures()]
    if optimised:
        stages += [passes.KAKDecomposition(allow_swaps=False), passes.CliffordSimp(allow_swaps=False)]
    stages += [passes.AutoRebase({OpType.CZ, OpType.SX, OpType.X, OpType.Rz}), passes.RemoveRedundancies()]
    unit = CompilationUnit(circuit)
    passes.SequencePass(stages, strict=False).apply(unit)
    inputs, outputs = ([layout[Qubit(j)].index[0] for j in range(NODES)] for layout in (unit.initial_map, unit.final_map))
    text = circuit_to_qasm_str(unit.circuit, maxwidth=64)
    assert_proved(verify(path_protocol(protocol, basis), text, inputs, outputs), basis)
