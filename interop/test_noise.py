"""Our noise model against Aer's, which builds its channels from Qiskit's reading of the calibration."""

import itertools
import json
import os
import subprocess

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Delay, Parameter
from qiskit.circuit.library import XGate
from qiskit.quantum_info import Pauli
from qiskit.transpiler import PassManager, Target
from qiskit.transpiler.passes import ALAPScheduleAnalysis, ASAPScheduleAnalysis, PadDelay, PadDynamicalDecoupling
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, RelaxationNoisePass
from qiskit_aer.noise.device import basic_device_gate_errors
from qiskit_ibm_runtime.fake_provider import FakeKingston, FakeLondonV2, FakeManilaV2, FakeSherbrooke

GATES = {"rz", "sx", "x", "u2", "u3", "cz", "cx", "ecr", "reset"}
WIDTH = 4


class Patch:
    """Four linked qubits of a chip, which Aer numbers from 0."""

    def __init__(self, backend, labels):
        self.backend, self.labels = backend, labels
        whole = backend.target
        self.target = Target(num_qubits=WIDTH, dt=whole.dt, qubit_properties=[whole.qubit_properties[q] for q in labels])
        for name in sorted(GATES & set(whole)):
            costs = {
                tuple(map(labels.index, qubits)): cost
                for qubits, cost in whole[name].items()
                if cost is not None and set(qubits) <= set(labels)
            }
            if costs:
                self.target.add_instruction(whole.operation_from_name(name), costs)
        self.target.add_instruction(Delay(Parameter("t")), {(q,): None for q in range(WIDTH)})

    def gate_noise(self):
        model = NoiseModel(basis_gates=list(self.target.operation_names))
        for name, qubits, error in basic_device_gate_errors(target=self.target):
            model.add_quantum_error(error, name, qubits)
        return model

    def readout_matrix(self, q):
        """Row b holds the probabilities of reading 0 and 1 from a qubit in b."""
        figures = self.backend.properties().qubit_property(self.labels[q])
        up, down = figures["prob_meas1_prep0"][0], figures["prob_meas0_prep1"][0]
        return np.array([[1 - up, up], [down, 1 - down]])

    def random_circuit(self, seed):
        rng = np.random.default_rng(seed)
        choices = [(gate, qubits) for gate, qubits in self.target.instructions if gate.name != "delay"]
        weights = np.array([0.15 if gate.name == "reset" else 1 for gate, _ in choices])
        circuit = QuantumCircuit(WIDTH, WIDTH)
        for index in rng.choice(len(choices), 120, p=weights / weights.sum()):
            gate, qubits = choices[index]
            circuit.append(gate.base_class(*rng.uniform(-3, 3, len(gate.params))), qubits)
        return circuit

    def relaxing_delays(self, circuit):
        t1s = [q.t1 for q in self.target.qubit_properties]
        t2s = [min(q.t2, 2 * q.t1) for q in self.target.qubit_properties]
        return PassManager([RelaxationNoisePass(t1s, t2s, dt=self.target.dt, op_types=Delay)]).run(circuit)

    def simulate(self, circuit, folder, *flags, key="probabilities"):
        """Run the circuit in qgossip, on the chip's own labels."""
        placed = QuantumCircuit(self.backend.num_qubits, WIDTH).compose(circuit, self.labels)
        (folder / "circuit.qasm").write_text(qasm3.dumps(placed))
        command = [os.environ["QGOSSIP"], "simulate", "circuit.qasm", "--device", self.backend.dirname, "--noise", "--json"]
        done = subprocess.run([*command, *flags], cwd=folder, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)[key] if key else json.loads(done.stdout)

    def state(self, circuit, folder, *flags):
        self.simulate(circuit, folder, "--keep", ",".join(map(str, self.labels)), "--state", "state.npy", *flags)
        return np.load(folder / "state.npy")


def aer_state(circuit, model):
    """The density matrix with qubit 0 most significant, as ours is."""
    circuit = circuit.copy()
    circuit.save_density_matrix(list(reversed(range(WIDTH))))
    result = AerSimulator(method="density_matrix", noise_model=model).run(circuit, shots=1).result()
    return np.asarray(result.data()["density_matrix"])


PATCHES = {
    "cz": (FakeKingston, [3, 4, 2, 16]),
    "ecr": (FakeSherbrooke, [0, 1, 2, 14]),
    "cx": (FakeManilaV2, [1, 2, 3, 4]),
    "u3": (FakeLondonV2, [0, 1, 2, 3]),
}
on_every_patch = pytest.mark.parametrize("patch", PATCHES, indirect=True)
on_dynamic_patches = pytest.mark.parametrize("patch", ["cz", "ecr", "cx"], indirect=True)


@pytest.fixture(scope="module")
def patch(request):
    kind, labels = PATCHES[request.param]
    return Patch(kind(), labels)


@on_every_patch
@pytest.mark.parametrize("seed", range(2))
def test_gate_noise(patch, seed, tmp_path):
    circuit = patch.random_circuit(seed)
    expected = aer_state(circuit, patch.gate_noise())
    assert np.linalg.norm(expected - aer_state(circuit, None)) > 1e-3
    assert np.linalg.norm(patch.state(circuit, tmp_path, "--idle-noise=false") - expected) < 1e-9


@on_dynamic_patches
def test_idle_noise_on_qiskits_late_schedule(patch, tmp_path):
    circuit = patch.random_circuit(2)
    schedule = PassManager([ALAPScheduleAnalysis(target=patch.target), PadDelay(target=patch.target)])
    expected = aer_state(patch.relaxing_delays(schedule.run(circuit)), patch.gate_noise())
    assert np.linalg.norm(expected - aer_state(circuit, patch.gate_noise())) > 1e-4
    assert np.linalg.norm(patch.state(circuit, tmp_path) - expected) < 1e-9


@pytest.mark.parametrize("patch", ["cz", "cx"], indirect=True)
@pytest.mark.parametrize("decoupled", [False, True])
def test_delays_keep_qiskits_early_schedule(patch, decoupled, tmp_path):
    """Without its delays the circuit would run as late as it can, and decay otherwise."""
    circuit = patch.random_circuit(4)
    padding = PadDelay(target=patch.target)
    if decoupled:
        padding = PadDynamicalDecoupling(target=patch.target, dd_sequence=[XGate(), XGate()])
    scheduled = PassManager([ASAPScheduleAnalysis(target=patch.target), padding]).run(circuit)
    expected = aer_state(patch.relaxing_delays(scheduled), patch.gate_noise())
    assert np.linalg.norm(patch.state(circuit, tmp_path) - expected) > 1e-4
    assert np.linalg.norm(patch.state(scheduled, tmp_path) - expected) < 1e-9


@on_every_patch
@pytest.mark.parametrize("accuracy", [1e-2, 1e-7])
def test_pauli_engine_stays_within_its_bound(patch, accuracy, tmp_path):
    circuit = patch.random_circuit(5)
    state = aer_state(circuit, patch.gate_noise())
    strings = ["".join(letters) for letters in itertools.product("IXYZ", repeat=WIDTH)][1:]
    names = ["*".join(f"{p.lower()}{q}" for p, q in zip(string, patch.labels, strict=True) if p != "I") for string in strings]
    flags = ["--backend", "pauli", "--idle-noise=false", "--accuracy", str(accuracy), "--expect", ",".join(names)]
    ours = patch.simulate(circuit, tmp_path, *flags, key=None)
    assert ours["error_bound"] <= accuracy
    expected = [np.trace(state @ Pauli(string).to_matrix()).real for string in strings]
    assert ours["expectations"] == pytest.approx(expected, abs=ours["error_bound"] + 1e-9)


@on_every_patch
def test_readout_errors(patch, tmp_path):
    circuit = patch.random_circuit(3)
    confusion = np.ones((1, 1))
    for q in range(WIDTH):
        confusion = np.kron(confusion, patch.readout_matrix(q))
    expected = aer_state(circuit, patch.gate_noise()).diagonal().real @ confusion
    circuit.measure(range(WIDTH), range(WIDTH))
    ours = patch.simulate(circuit, tmp_path, "--idle-noise=false")
    assert [ours.get(f"{outcome:04b}", 0) for outcome in range(2**WIDTH)] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("patch", ["cx"], indirect=True)
def test_feed_forward_acts_on_the_misread_bit(patch, tmp_path):
    circuit = QuantumCircuit(WIDTH, WIDTH)
    circuit.sx(1)
    circuit.x(2)
    circuit.measure(1, 0)
    with circuit.if_test((circuit.clbits[0], 1)):
        for _ in range(5):
            circuit.cx(2, 3)
    circuit.measure([1, 2, 3], [1, 2, 3])
    model, shots = patch.gate_noise(), 10_000
    for q in range(WIDTH):
        model.add_readout_error(ReadoutError(patch.readout_matrix(q)), [q])
    counts = AerSimulator(noise_model=model, seed_simulator=1).run(circuit, shots=shots).result().get_counts()
    ours = patch.simulate(circuit, tmp_path, "--idle-noise=false")
    for outcome in (f"{value:04b}" for value in range(2**WIDTH)):
        p = ours.get(outcome, 0)
        assert abs(counts.get(outcome[::-1], 0) - shots * p) <= 5 * np.sqrt(shots * p * (1 - p)) + 2, outcome


@pytest.mark.parametrize("patch", ["cz", "ecr"], indirect=True)
def test_noisy_shots(patch, tmp_path):
    circuit, shots = patch.random_circuit(4), 40_000
    confusion = np.ones((1, 1))
    for q in range(WIDTH):
        confusion = np.kron(confusion, patch.readout_matrix(q))
    for _ in range(2):
        circuit.compose(circuit.copy(), inplace=True)
    expected = aer_state(circuit, patch.gate_noise()).diagonal().real @ confusion
    circuit.measure(range(WIDTH), range(WIDTH))
    counts = patch.simulate(
        circuit, tmp_path, "--idle-noise=false", "--backend", "statevector", "--shots", str(shots), key="counts"
    )
    ours = np.array([counts.get(f"{outcome:04b}", 0) for outcome in range(2**WIDTH)])
    assert np.all(abs(ours - shots * expected) <= 5 * np.sqrt(shots * expected * (1 - expected)) + 2)
