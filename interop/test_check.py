"""check reads results as the vendors' own code writes them, and its statistics match SciPy's."""

import json

import numpy as np
import pytest
from braket.default_simulator import StateVectorSimulator
from braket.ir.openqasm import Program
from ibm_quantum_schemas.common import CompressedTensorModel, TensorModel
from pytket.backends.backendresult import BackendResult
from pytket.circuit import Bit
from pytket.utils.outcomearray import OutcomeArray
from qiskit import qasm3
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime import RuntimeEncoder
from scipy import stats

# Ten nodes take more than a byte, and the state is not the same backwards.
KEYS = {"network": {"nodes": 10, "topology": "path"}, "initial": "110+010001", "schedule": {"alpha": 0.2, "steps": 4}}
SHOTS = 300


@pytest.fixture
def path(protocol):
    return protocol(**KEYS)


@pytest.fixture
def circuit(qgossip, path, tmp_path):
    qgossip("compile", path, "-o", "circuit.qasm")
    loaded = qasm3.load(tmp_path / "circuit.qasm")
    assert [register.name for register in loaded.cregs] == ["c", "m"]
    return loaded


@pytest.fixture
def sampled(circuit):
    return SamplerV2(seed=1).run([circuit], shots=SHOTS).result()


@pytest.fixture
def check(qgossip, path, tmp_path):
    """Checks a text, and requires the nodes' means to be those of an array of shots by nodes."""

    def run(text, shots, *flags):
        (tmp_path / "result").write_text(text)
        report = qgossip("check", path, "result", "--level", "1e-7", *flags)
        assert report["shots"] == len(shots)
        assert [node["measured"] for node in report["nodes"]] == pytest.approx(1 - 2 * np.mean(shots, axis=0), abs=1e-12)
        return report

    return run


def test_qiskit_results(circuit, check):
    result = AerSimulator(seed_simulator=1).run(circuit, shots=SHOTS, memory=True).result()
    shots = [[int(bit) for bit in reversed(shot.split()[-1])] for shot in result.get_memory()]
    counts = result.get_counts()
    for text in [
        json.dumps(counts),
        str(counts),
        json.dumps(counts.hex_outcomes()),
        str(counts.int_outcomes()),
        json.dumps(result.get_memory()),
        json.dumps(result.to_dict(), default=str),
        json.dumps(result, cls=RuntimeEncoder),
    ]:
        check(text, shots)


def test_sampler_results(sampled, check):
    data = sampled[0].data
    shots = data.c.to_bool_array(order="little")
    for value in [sampled, sampled[0], data, data.c, data.c.get_counts(), data.c.get_bitstrings()]:
        check(json.dumps(value, cls=RuntimeEncoder), shots)
    check(json.dumps(sampled[0].join_data().get_counts()), shots, "--circuit", "circuit.qasm")


def test_executor_arrays(sampled, check):
    shots = sampled[0].data.c.to_bool_array(order="little")
    check(json.dumps({"c": shots.tolist()}), shots)
    check(json.dumps({"c": shots}, cls=RuntimeEncoder), shots)
    check(json.dumps({"c": np.asfortranarray(shots)}, cls=RuntimeEncoder), shots)
    check(repr({"c": shots[:50]}), shots[:50])
    for model in [TensorModel, CompressedTensorModel]:
        check(json.dumps({"data": [{"results": {"c": model.from_numpy(shots).model_dump()}}]}), shots)


def test_pytket_results(sampled, check):
    data = sampled[0].data
    shots = data.c.to_bool_array(order="little")
    readouts = np.hstack([data.m.to_bool_array(order="little"), shots[:, ::-1]]).astype(int)
    bits = [Bit("m", i) for i in range(data.m.num_bits)] + [Bit("c", i) for i in reversed(range(10))]
    outcomes = OutcomeArray.from_readouts(readouts)
    by_shot = BackendResult(c_bits=bits, shots=outcomes)
    check(json.dumps(by_shot.to_dict()), shots)
    check(json.dumps(BackendResult(c_bits=bits, counts=outcomes.counts()).to_dict(), default=int), shots)
    check(str(by_shot.get_counts()), shots)
    check(json.dumps(by_shot.get_shots().tolist()), shots)


def test_braket_results(qgossip, path, tmp_path, check):
    outputs = qgossip("compile", path, "--device", "rigetti", "-o", "circuit.qasm")["outputs"]
    assert outputs != list(range(10))
    result = StateVectorSimulator().run(Program(source=(tmp_path / "circuit.qasm").read_text()), shots=SHOTS)
    shots = np.array(result.measurements, dtype=int)[:, [result.measuredQubits.index(qubit) for qubit in outputs]]
    check(result.json(), shots)


def test_intervals_and_tails_match_scipy(sampled, check):
    shots = sampled[0].data.c.to_bool_array(order="little")
    report = check(json.dumps(shots.tolist()), shots)
    for node, zeros in zip(report["nodes"], SHOTS - shots.sum(axis=0), strict=True):
        interval = stats.binomtest(int(zeros), SHOTS).proportion_ci(1 - 1e-7, method="exact")
        assert [node["low"], node["high"]] == pytest.approx([2 * interval.low - 1, 2 * interval.high - 1], abs=1e-7)
        law = stats.binom(SHOTS, (1 + node["predicted"]) / 2)
        assert node["p_value"] == pytest.approx(min(1, 2 * law.cdf(zeros), 2 * law.sf(zeros - 1)), rel=1e-6)
