"""The functions, against closed forms."""

import os
import pickle
import signal
import threading
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from braket.devices import LocalSimulator
from qiskit import QuantumCircuit, qasm3
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

import qgossip
from stubs import AwsSession, operations

# The one moves on with probability 1/4 at each of two steps.
PATH = {"network": {"nodes": 3, "topology": "path"}, "initial": "100", "schedule": {"alpha": 0.25, "steps": 2}}
VALUES = [1 - 2 * 3 / 4, 1 - 2 * 3 / 16, 1 - 2 / 16]


def test_run_gives_arrays_series_and_a_figure():
    result = qgossip.run(PATH, state=True)
    assert (result.agrees, result.proof.verdict, result.circuit.inputs) == (True, "equal", [0, 1, 2])
    assert result.expectations == pytest.approx(VALUES)
    assert (result.initial_expectations.dtype, result.bloch.shape) == (float, (3, 3))
    assert result.state[0b100, 0b100] == pytest.approx(3 / 4)
    series = result.series.expectation.ideal
    assert series.steps == [0, 1, 2]
    assert series.value == pytest.approx(np.array([[-1, 1, 1], [-0.5, 0.5, 1], VALUES]))
    assert result.series.mean.ideal.value == pytest.approx([1 / 3] * 3)
    assert "<svg" in result._repr_svg_()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_a_figure_is_never_of_a_file_that_has_changed():
    path = Path("p.yaml")
    path.write_text("{network: {nodes: 2, topology: path}, initial: '10', schedule: {steps: 1}}")
    result = qgossip.ideal(path)
    path.write_text(path.read_text().replace("10", "01").replace("steps", "alpha: 0.1, steps"))
    with pytest.raises(qgossip.Error, match="have changed"):
        result.plot("figure.svg")
    assert not Path("figure.svg").exists()


def test_python_values_in_a_protocol():
    Path("edges.txt").write_text("0 1\n")
    initial = {"amplitudes": np.array([1, 0, 1j, 0])}
    result = qgossip.ideal({"network": {"edges": Path("edges.txt")}, "initial": initial, "schedule": {"steps": np.int64(0)}})
    assert result.bloch == pytest.approx(np.array([[0, 1, 0], [0, 0, 1]]))


def test_a_graph_keeps_its_numbers_names_and_alphas():
    late = nx.Graph([(2, 1, {"alpha": 0}), (1, 0)])
    assert qgossip.ideal(PATH | {"network": late}).expectations == pytest.approx([-0.5, 0.5, 1])
    assert qgossip.ideal(PATH | {"network": nx.path_graph([3, 2, 1])}).expectations == pytest.approx(VALUES)
    assert qgossip.ideal(PATH | {"network": nx.grid_2d_graph(1, 3)}).expectations == pytest.approx(VALUES)
    with pytest.raises(qgossip.Error, match="no direction"):
        qgossip.ideal(PATH | {"network": nx.DiGraph([(0, 1)])})


def test_errors_keep_their_place_hint_and_kind():
    with pytest.raises(qgossip.Error) as raised:
        qgossip.run(PATH | {"network": {"nodes": 3, "topology": "rign"}})
    assert (raised.value.key, raised.value.kind) == ("network.topology", "bad_input")
    assert "ring" in raised.value.hint
    Path("-typo.qasm").write_text("OPENQASM 2.0;\nqreg q[2];\n  swpa q[0], q[1];\n")
    with pytest.raises(qgossip.Error) as raised:
        qgossip.simulate("-typo.qasm")
    assert (raised.value.file, raised.value.line, raised.value.column) == ("-typo.qasm", 3, 3)
    with pytest.raises(qgossip.Error) as raised:
        qgossip.compile(PATH, device="line-2")
    assert raised.value.kind == "no_room"
    with pytest.raises(qgossip.Error, match="unknown flag"):
        qgossip.run(PATH, shoots=5)


def test_warnings_point_at_the_caller():
    with pytest.warns(qgossip.QgossipWarning, match="components") as caught:
        qgossip.ideal(PATH | {"network": {"nodes": 3, "edges": [(0, 1)]}})
    assert caught[0].filename == __file__


def test_an_interrupt_stops_the_binary(request):
    # A shell starts a background job with this signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    os.mkfifo("never.yaml")
    ends = []

    def interrupt():
        ends.append(os.open("never.yaml", os.O_WRONLY))  # returns once the binary reads
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        qgossip.run("never.yaml")
    with pytest.raises(BrokenPipeError):
        os.write(ends[0], b"x")


@pytest.mark.filterwarnings("ignore::qgossip.QgossipWarning")
@pytest.mark.parametrize("backend", [FakeManilaV2(), GenericBackendV2(6, coupling_map=[[q, q + 1] for q in range(5)], seed=1)])
def test_a_circuit_for_a_qiskit_backend(backend):
    circuit = qgossip.compile(PATH, device=backend)
    native = circuit.to_qiskit()
    assert is_isa_circuit(native, backend.target) == ""
    link = qgossip.describe_device(backend).links[0]
    assert link.error == backend.target[link.gate][tuple(link.qubits)].error
    assert qgossip.verify(PATH, circuit).verdict == "equal"
    old = AerSimulator(seed_simulator=1).run(native, shots=2000).result()
    new = SamplerV2(seed=1).run([native], shots=2000).result()
    for counts in (old, old.get_counts(), new, new[0], new[0].data.c):
        assert qgossip.check(PATH, counts).agrees
    assert not qgossip.check(PATH | {"initial": "001"}, new).agrees


@pytest.mark.filterwarnings("ignore::qgossip.QgossipWarning")
def test_a_circuit_for_a_braket_device():
    circuit = qgossip.compile(PATH, device=AwsSession().device())
    assert "measure_ff" in circuit.qasm
    result = LocalSimulator().run(circuit.to_braket(), shots=300).result()
    assert qgossip.check(PATH, result, circuit=circuit, level=1e-7).agrees
    with pytest.raises(qgossip.Error, match="dialect"):
        circuit.to_qiskit()


def test_circuits_from_qiskit_and_verdicts_as_results():
    circuit = QuantumCircuit(2)
    circuit.x(0)
    assert qgossip.simulate(circuit).probabilities == {"10": 1}
    swap = {"network": {"nodes": 2, "topology": "path"}, "initial": "00", "schedule": {"alpha": 1, "steps": 1}}
    assert qgossip.verify(swap, circuit, inputs=range(2), prepared=False).verdict == "different"


def test_check_takes_several_bases():
    counts = {basis: qgossip.simulate(qgossip.compile(PATH, basis=basis), shots=2000, seed=3) for basis in "xyz"}
    assert [z.value for _, _, z in qgossip.check(PATH, counts).consensus.states] == pytest.approx(VALUES, abs=0.1)
    assert qgossip.plan(PATH).gap == pytest.approx(0.25 / 2)


@pytest.mark.parametrize("flags", [{}, {"gadget": "feedforward"}, {"gadget": "fredkin"}, {"device": "ibm-eagle"}], ids=str)
def test_a_chips_circuit_is_read_as_qiskits_importer_reads_it(flags, monkeypatch):
    circuit = qgossip.compile(PATH, **{"device": "ibm-heron"} | flags)
    imported = qasm3.loads(circuit.qasm)
    other = qgossip.Circuit(circuit.to_dict() | {"qasm": circuit.qasm + "if (c == 2) { h $0; }\n"}).to_qiskit()
    assert (operations(other)[:-1], other.data[-1].name, len(other.qregs)) == (operations(imported), "if_else", 1)
    monkeypatch.delattr(qasm3, "loads")
    read = circuit.to_qiskit()
    assert (operations(read), read.cregs, read.num_qubits) == (operations(imported), imported.cregs, imported.num_qubits)
    for ours, theirs in zip(read.get_instructions("ecr"), imported.get_instructions("ecr"), strict=True):
        assert Operator(ours.operation).equiv(theirs.operation)


def test_an_analysis_has_series_by_basis():
    study = qgossip.Study.create(PATH, device="ibm-heron", out="study", steps=[0, 2], bases=["x", "z"])
    study.rehearse()
    series = study.analyse(rehearsal=True).series.expectation
    assert series.ideal.z.value == pytest.approx(np.array([[-1, 1, 1], VALUES]))
    assert series.calibrated.x.value == pytest.approx(np.zeros((2, 3)), abs=0.1)
