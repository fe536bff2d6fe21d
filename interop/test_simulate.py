"""Qiskit loads what compile writes, and Aer, NumPy and our engines agree on what it does."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.library import SwapGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import DensityMatrix, Operator, Statevector, random_statevector
from qiskit_aer import AerSimulator

STEPS = [([0, 1], 0.3), ([2, 3], 0.85), ([1, 2], 0.5), ([3, 0], 0.1), ([0, 1], 0.3)]
START = random_statevector(16, seed=1)
LOADERS = {"qasm3": qasm3.loads, "qasm2": lambda text: qasm2.loads(text, strict=True)}


def ideal():
    """The channel by Qiskit's matrices. Its qubit 3 - i is node i, so that indices agree with ours."""
    rho = DensityMatrix(START)
    for nodes, alpha in STEPS:
        rho = (1 - alpha) * rho + alpha * rho.evolve(Operator(SwapGate()), [3 - node for node in nodes])
    return rho.data


@pytest.fixture
def ring(protocol):
    return protocol(
        network={"nodes": 4, "topology": "ring"},
        initial={"amplitudes": [[float(a.real), float(a.imag)] for a in START.data]},
        schedule={"kind": "explicit", "sequence": [{"nodes": nodes, "alpha": alpha} for nodes, alpha in STEPS]},
    )


def aer_state(circuit, keep, shots=1):
    circuit = circuit.remove_final_measurements(inplace=False)
    simulator = AerSimulator(method="density_matrix", seed_simulator=1)
    circuit = transpile(circuit, simulator, optimization_level=0)
    circuit.save_density_matrix(keep[::-1])
    return simulator.run(circuit, shots=shots).result().data()["density_matrix"].data


def test_ideal_and_run_match_qiskits_matrices(qgossip, ring, tmp_path):
    for command in (["ideal"], ["run"], ["run", "--backend", "statevector"], ["run", "--device", "ibm-eagle"]):
        qgossip(*command, ring, "--state", "rho.npy")
        np.testing.assert_allclose(np.load(tmp_path / "rho.npy"), ideal(), rtol=0, atol=1e-12)


@pytest.mark.parametrize("dialect", LOADERS)
@pytest.mark.parametrize("flags", ["--mixture none", "--mixture purify", "--gadget compact", "--mixture none --ancillas fresh"])
def test_aer_gives_the_channel(qgossip, ring, tmp_path, dialect, flags):
    outputs = qgossip("compile", ring, "-o", "c.qasm", "--format", dialect, *flags.split())["outputs"]
    circuit = LOADERS[dialect]((tmp_path / "c.qasm").read_text())
    np.testing.assert_allclose(aer_state(circuit, outputs), ideal(), rtol=0, atol=1e-12)
    qgossip("simulate", "c.qasm", "--keep", ",".join(map(str, outputs)), "--state", "rho.npy")
    np.testing.assert_allclose(np.load(tmp_path / "rho.npy"), ideal(), rtol=0, atol=1e-12)


def assert_sampled_from(counts, probabilities):
    """Aer's counts, in its own bit order, are within five standard deviations of ours."""
    shots = sum(counts.values())
    seen = {key.replace(" ", "")[::-1]: count for key, count in counts.items()}
    assert set(seen) <= set(probabilities)
    for outcome, p in probabilities.items():
        assert abs(seen.get(outcome, 0) - shots * p) <= 5 * np.sqrt(shots * p * (1 - p)) + 2, outcome


@pytest.mark.parametrize("dialect", LOADERS)
@pytest.mark.parametrize("gadget", ["fredkin", "feedforward"])
def test_aer_samples_our_distribution_of_every_bit(qgossip, ring, tmp_path, dialect, gadget):
    qgossip("compile", ring, "-o", "c.qasm", "--format", dialect, "--gadget", gadget)
    simulator = AerSimulator(seed_simulator=2)
    circuit = transpile(LOADERS[dialect]((tmp_path / "c.qasm").read_text()), simulator, optimization_level=0)
    counts = simulator.run(circuit, shots=10_000).result().get_counts()
    assert_sampled_from(counts, qgossip("simulate", "c.qasm")["probabilities"])


@pytest.mark.parametrize("backend", ["density", "statevector"])
@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
@pytest.mark.parametrize("seed", range(4))
def test_qiskits_random_circuits(qgossip, tmp_path, backend, dumps, seed):
    circuit = random_circuit(5, 8, max_operands=3, seed=seed)
    (tmp_path / "c.qasm").write_text(dumps(circuit))
    qgossip("simulate", "c.qasm", "--backend", backend, "--state", "rho.npy")
    expected = DensityMatrix(Statevector(circuit)).reverse_qargs().data
    np.testing.assert_allclose(np.load(tmp_path / "rho.npy"), expected, rtol=0, atol=1e-10)


def test_qiskits_dynamic_circuit(qgossip, tmp_path):
    circuit = QuantumCircuit(3, 3)
    circuit.ry(1.1, 0)
    circuit.h(1)
    circuit.measure([0, 1], [2, 0])
    with circuit.if_test((circuit.clbits[2], 1)) as otherwise:
        circuit.rx(0.7, 2)
    with otherwise:
        circuit.cx(1, 2)
    with circuit.for_loop(range(3)):
        circuit.ry(0.2, 2)
    circuit.measure(2, 1)
    (tmp_path / "c.qasm").write_text(qasm3.dumps(circuit))
    counts = AerSimulator(seed_simulator=3).run(circuit, shots=10_000).result().get_counts()
    assert_sampled_from(counts, qgossip("simulate", "c.qasm")["probabilities"])
