"""Studies run by other people's simulators: Aer with errors that the device file does not mention, and Braket."""

import json
from functools import reduce

import numpy as np
import pytest
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from qiskit import qasm3
from qiskit.circuit.library import CPhaseGate, RXGate, RZXGate, RZZGate
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, coherent_unitary_error, depolarizing_error, pauli_error

NETWORK = {"nodes": 3, "topology": "path"}


def misreads(qubit):
    """The chance of each reading, in a row for each true bit. The device file says 1%."""
    up, down = 0.02 + 0.02 * qubit, 0.15 - 0.02 * qubit
    return np.array([[1 - up, up], [down, 1 - down]])


def unknown_errors(qubits, pulse, phase):
    """About the gate errors of line-5, and beyond them over-rotations and a poor readout."""
    model = NoiseModel()
    for gate, angle in (("sx", np.pi / 2), ("x", np.pi)):
        too_far = coherent_unitary_error(RXGate(pulse * angle).to_matrix())
        model.add_all_qubit_quantum_error(too_far.compose(depolarizing_error(4e-4, 1)), gate)
    too_far = coherent_unitary_error(CPhaseGate(phase).to_matrix())
    model.add_all_qubit_quantum_error(too_far.compose(depolarizing_error(4e-3, 2)), "cz")
    model.add_all_qubit_quantum_error(pauli_error([("X", 5e-3), ("I", 1 - 5e-3)]), "reset")
    for q in qubits:
        model.add_readout_error(ReadoutError(misreads(q)), [q])
    return model


def exact_counts(aer, circuits, outputs):
    """A billion shots in proportion to Aer's probabilities, so that no shot noise hides a bias."""
    for circuit, qubits in zip(circuits, outputs, strict=True):
        circuit.remove_final_measurements()
        circuit.save_probabilities(qubits)
    result = aer.run(circuits, shots=1).result()
    for index, qubits in enumerate(outputs):
        probabilities = result.data(index)["probabilities"] @ reduce(np.kron, map(misreads, reversed(qubits)))
        yield {format(bits, f"0{len(qubits)}b"): round(p * 1e9) for bits, p in enumerate(probabilities)}


@pytest.mark.parametrize(
    ("initial", "basis", "pulse", "phase", "shots"),
    [
        ("100", "z", 0.03, 0.1, None),
        ("-++", "x", -0.02, 0.08, None),
        ("1+0", "z", 0.01, 0.04, None),
        ("100", "z", 0.01, 0.04, 3000),
    ],
)
def test_errors_that_the_file_lacks_are_within_the_stated_bias(qgossip, protocol, tmp_path, initial, basis, pulse, phase, shots):
    path = protocol(network=NETWORK, initial=initial, schedule={"alpha": 0.2})
    design = ["--steps", "0..8:4", "--bases", basis]
    manifest = qgossip("study", "new", path, "--device", "line-5", *design, "--out", "s")
    aer = AerSimulator(method="density_matrix", noise_model=unknown_errors(manifest["qubits"], pulse, phase))
    loaded = [qasm3.loads((tmp_path / "s" / circuit["file"]).read_text()) for circuit in manifest["circuits"]]
    if shots:
        results = aer.run(loaded, shots=shots, seed_simulator=1).result().get_counts()
    else:
        results = exact_counts(aer, loaded, [circuit["outputs"] for circuit in manifest["circuits"]])
    for circuit, counts in zip(manifest["circuits"], results, strict=True):
        (tmp_path / "s/results" / f"{circuit['name']}.json").write_text(json.dumps(counts))

    found = qgossip("study", "analyse", "s", "--level", "0.001")
    assert (found["missing"], found["rehearsal"]) == ([], False)
    for point in found["points"]:
        low, high, ideal = (np.array(point[key]) for key in ("low", "high", "ideal"))
        assert np.all((low - point["bias"] <= ideal) & (ideal <= high + point["bias"])), point
    assert not any("more than its interval" in note for note in found["notes"])
    assert found["calibrated_error"] < found["measured_error"] / 5
    # A stated bias is worth something only if it is well below the error that was taken out.
    assert found["bias"] < found["measured_error"] / 2


@pytest.mark.parametrize(
    ("initial", "alpha", "error"),
    [("10", 0.1, CPhaseGate(0.08)), ("++", 0.3, RZXGate(0.04)), ("+0", 0.5, RZZGate(0.05))],
    ids=["shallow", "across", "mixed"],
)
def test_coherent_errors_that_hardly_lower_the_gain_do_not_pass_in_silence(qgossip, protocol, tmp_path, initial, alpha, error):
    path = protocol(network={"nodes": 2, "topology": "path"}, initial=initial, schedule={"alpha": alpha})
    manifest = qgossip("study", "new", path, "--device", "line-5", "--steps", "0,2,4", "--out", "s")
    model = NoiseModel()
    model.add_all_qubit_quantum_error(coherent_unitary_error(error.to_matrix()).compose(depolarizing_error(4e-3, 2)), "cz")
    loaded = [qasm3.loads((tmp_path / "s" / circuit["file"]).read_text()) for circuit in manifest["circuits"]]
    aer = AerSimulator(method="density_matrix", noise_model=model)
    results = exact_counts(aer, loaded, [circuit["outputs"] for circuit in manifest["circuits"]])
    for circuit, counts in zip(manifest["circuits"], results, strict=True):
        (tmp_path / "s/results" / f"{circuit['name']}.json").write_text(json.dumps(counts))
    found = qgossip("study", "analyse", "s")
    noted = " ".join(note for note in found["notes"] if "more than its interval and the bias" in note)
    for point in found["points"][1:]:
        error, name = np.abs(np.subtract(point["calibrated"], point["ideal"])).max(), f"z-{point['steps']:04}"
        assert error <= point["bias"] + 2e-4 or name in noted, point
        assert error > point["bias"] or name not in noted, point


@pytest.mark.parametrize("device", ["rigetti", "ionq"])
def test_brakets_results_are_read_and_told_apart(qgossip, protocol, tmp_path, device):
    path = protocol(network=NETWORK, initial="100", schedule={"alpha": 0.2})
    manifest = qgossip("study", "new", path, "--device", device, "--steps", "0,2", "--shots", 1000, "--out", "s")
    for circuit in manifest["circuits"]:
        source = (tmp_path / "s" / circuit["file"]).read_text()
        assert "#pragma braket verbatim" in source
        result = LocalSimulator().run(Program(source=source), shots=1000).result()
        saved = {
            "measurements": result.measurements.tolist(),
            "measuredQubits": result.measured_qubits,
            "additionalMetadata": {"action": {"source": result.additional_metadata.action.source}},
        }
        (tmp_path / "s/results" / f"{circuit['name']}.json").write_text(json.dumps(saved))
    for point in qgossip("study", "analyse", "s", "--level", "1e-7")["points"]:
        assert point["gain"] == [1, 1, 1]
        assert np.all((np.array(point["low"]) <= point["ideal"]) & (np.array(point["high"]) >= point["ideal"]))

    (tmp_path / "s/results/z-0002-down.json").replace(tmp_path / "s/results/z-0002.json")
    with pytest.raises(AssertionError, match="another circuit's result"):
        qgossip("study", "analyse", "s")
