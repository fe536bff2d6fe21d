"""Aer and Qulacs on the benchmark's jobs. Only their simulation is timed, not imports, parsing or transpiling."""

import multiprocessing
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
import qulacs
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.library import SwapGate
from qiskit.quantum_info import Kraus
from qiskit.transpiler import PassManager, Target
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, depolarizing_error, thermal_relaxation_error
from qiskit_aer.noise.device import basic_device_gate_errors

Edge = tuple[int, int]
# A job prepares its work, and returns the function to time.
Work = Callable[[], Any]


@dataclass(frozen=True)
class Timing:
    seconds: float
    # False if the peer was stopped, so that its time is a lower bound.
    finished: bool
    # The largest difference between the peer's density matrix and ours, where they were compared.
    difference: float | None = None


def measure(job: Callable[..., Work], *arguments: Any, ours: Path | None = None, patience: float | None = None) -> Timing:
    """Times a job in a process of its own, which is stopped after patience seconds of simulation."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=serve, args=(sender, job, arguments, ours))
    process.start()
    sender.close()
    receiver.recv()
    if patience is not None and not receiver.poll(patience):
        process.kill()
        timing = Timing(patience, finished=False)
    else:
        timing = Timing(receiver.recv(), finished=True, difference=receiver.recv())
    process.join()
    return timing


def serve(parent: Connection, job: Callable[..., Work], arguments: Sequence[Any], ours: Path | None) -> None:
    work = job(*arguments)
    parent.send("started")
    start = time.perf_counter()
    result = work()
    parent.send(time.perf_counter() - start)
    parent.send(float(np.abs(np.asarray(result()) - np.load(ours)).max()) if ours else None)


def on_aer(circuit: Any, method: str, shots: int = 1, noise: Any = None) -> Work:
    simulator = AerSimulator(method=method, noise_model=noise, seed_simulator=1)
    if noise is None:
        circuit = transpile(circuit, simulator, optimization_level=0)

    def work() -> Any:
        data = simulator.run(circuit, shots=shots).result().data()
        return lambda: data["density_matrix"]

    return work


def without_idle_qubits(file: Path, keep: Sequence[int]) -> Any:
    """The file's circuit on only the qubits that it uses, saving the state of those to keep."""
    loaded = qasm3.loads(file.read_text())
    operations = [(i.operation, [loaded.find_bit(q).index for q in i.qubits]) for i in loaded.data if i.name != "measure"]
    used = sorted({q for _, qubits in operations for q in qubits})
    circuit = QuantumCircuit(len(used))
    for operation, qubits in operations:
        circuit.append(operation, [used.index(q) for q in qubits])
    circuit.save_density_matrix([used.index(q) for q in reversed(keep)])
    return circuit


def aer_density(file: Path, keep: Sequence[int], device: dict[str, Any] | None = None) -> Work:
    """The state of a circuit that measures only at its end. The device is the JSON of `qgossip devices`."""
    return on_aer(without_idle_qubits(file, keep), "density_matrix", noise=device and median_noise(device))


def median_noise(device: dict[str, Any]) -> Any:
    """Depolarising noise and relaxation after each gate, at a device's median figures. It has no idle noise."""

    def median(kind: str, key: str) -> float:
        return float(np.median([part[key] for part in device[kind] if part[key]]))

    def relaxation(duration: float) -> Any:
        t1 = median("qubits", "t1")
        return thermal_relaxation_error(t1, min(median("qubits", "t2"), 2 * t1), duration)

    model = NoiseModel(basis_gates=["rz", "sx", "x", "cz"])
    pulse = depolarizing_error(median("qubits", "gate_error"), 1).compose(relaxation(median("qubits", "gate_time")))
    model.add_all_qubit_quantum_error(pulse, ["sx", "x"])
    each = relaxation(median("links", "time"))
    model.add_all_qubit_quantum_error(depolarizing_error(median("links", "error"), 2).compose(each.tensor(each)), "cz")
    return model


def aer_shots(file: Path, shots: int) -> Work:
    return on_aer(qasm3.loads(file.read_text()), "statevector", shots)


def aer_noisy_shots(file: Path, path: Sequence[int], chip: Callable[[], Any], shots: int) -> Work:
    """A matrix product state wants neighbours close: the path's qubits go in order, each other one between its partners."""
    loaded = qasm3.loads(file.read_text())
    operations = [(i, [loaded.find_bit(q).index for q in i.qubits]) for i in loaded.data]
    pairs = {(a, b) for _, qubits in operations if len(qubits) == 2 for a, b in (qubits, qubits[::-1])}
    place = {q: float(i) for i, q in enumerate(path)}
    others = sorted({q for _, qubits in operations for q in qubits} - set(path))
    for _ in others:
        for q in others:
            if near := [place[b] for a, b in pairs if a == q and b in place]:
                place[q] = float(np.mean(near))
    order = sorted([*path, *others], key=lambda q: place.get(q, 0))
    circuit = QuantumCircuit(len(order), loaded.num_clbits)
    for instruction, qubits in operations:
        circuit.append(
            instruction.operation, [order.index(q) for q in qubits], [loaded.find_bit(c).index for c in instruction.clbits]
        )
    backend = chip()
    target = renumbered(backend.target, order)
    return on_aer(with_idle_noise(circuit, target), "matrix_product_state", shots, calibrated_noise(backend, target, order))


def renumbered(whole: Any, labels: Sequence[int]) -> Any:
    """The part of a chip's target on some qubits, which are numbered from 0."""
    target = Target(num_qubits=len(labels), dt=whole.dt, qubit_properties=[whole.qubit_properties[q] for q in labels])
    for name in ("rz", "sx", "x", "cz", "reset", "measure", "delay"):
        costs = {tuple(map(labels.index, on)): cost for on, cost in whole[name].items() if set(on) <= set(labels)}
        target.add_instruction(whole.operation_from_name(name), costs)
    return target


def calibrated_noise(backend: Any, target: Any, labels: Sequence[int]) -> Any:
    """Each gate's and each readout's own error, as in our model."""
    model = NoiseModel(basis_gates=list(target.operation_names))
    for name, qubits, error in basic_device_gate_errors(target=target):
        # Relaxation does nothing to a qubit just reset, and would only cost Aer time.
        if name not in ("reset", "measure"):
            model.add_quantum_error(error, name, qubits)
    for qubit, label in enumerate(labels):
        figures = backend.properties().qubit_property(label)
        up, down = figures["prob_meas1_prep0"][0], figures["prob_meas0_prep1"][0]
        model.add_readout_error(ReadoutError([[1 - up, up], [down, 1 - down]]), [qubit])
    return model


def with_idle_noise(circuit: Any, target: Any) -> Any:
    """The circuit run as late as it can, with relaxation for just those waits that can change an outcome."""
    padded = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)]).run(circuit)
    noisy, started, waiting = circuit.copy_empty_like(), set(), {}
    for instruction in padded.data:
        qubits = [padded.find_bit(q).index for q in instruction.qubits]
        if instruction.name == "delay":
            waiting[qubits[0]] = instruction.operation.duration * target.dt
            continue
        for q in qubits:
            wait, figures = waiting.pop(q, 0), target.qubit_properties[q]
            if wait and q in started and instruction.name != "reset":
                noisy.append(thermal_relaxation_error(figures.t1, min(figures.t2, 2 * figures.t1), wait), [q])
        started.update(qubits)
        noisy.append(instruction.operation, qubits, [padded.find_bit(c).index for c in instruction.clbits])
    return noisy


def aer_kraus(preparation: Any, steps: Sequence[Edge], alpha: float) -> Work:
    """The channel written by hand, with no ancilla."""
    circuit = preparation.copy()
    step = Kraus([np.sqrt(1 - alpha) * np.eye(4), np.sqrt(alpha) * SwapGate().to_matrix()]).to_instruction()
    for edge in steps:
        circuit.append(step, edge)
    circuit.save_density_matrix(range(circuit.num_qubits)[::-1])
    return on_aer(circuit, "density_matrix")


def qulacs_channel(preparation: Any, steps: Sequence[Edge], alpha: float) -> Work:
    """The same for Qulacs, whose qubit n - 1 - i is node i."""
    last = preparation.num_qubits - 1
    gates = [
        qulacs.gate.DenseMatrix([last - preparation.find_bit(q).index for q in i.qubits], i.operation.to_matrix())
        for i in preparation.data
    ]
    gates += [qulacs.gate.Probabilistic([alpha], [qulacs.gate.SWAP(last - j, last - k)]) for j, k in steps]

    def work() -> Any:
        state = qulacs.DensityMatrix(last + 1)
        for gate in gates:
            gate.update_quantum_state(state)
        return state.get_matrix

    return work
