"""Continuous time against QuTiP's master-equation solver, and local operations against Qiskit's channels."""

import functools
import itertools
from pathlib import Path

import numpy as np
import pytest
import qutip
import yaml
from qiskit import qasm3
from qiskit.circuit.library import RVGate, SwapGate
from qiskit.quantum_info import Choi, DensityMatrix, Kraus, Operator, SuperOp, partial_trace

CONFIGS = Path(__file__).parent.parent / "configs"
AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}
LETTERS = {"0": (0, 0, 1), "1": (0, 0, -1), "+": (1, 0, 0), "-": (-1, 0, 0), "r": (0, 1, 0), "l": (0, -1, 0)}
PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

RATES = {
    "network": {"nodes": 4, "edges": [[0, 1], {"nodes": [1, 2], "weight": 2.5}, {"nodes": [3, 1], "weight": 0.4}]},
    "initial": "1r+0",
    "schedule": {"kind": "continuous", "time": 1.5, "rounds": 6},
    "local": [
        {"nodes": [0], "reset": "+", "rate": 0.8},
        {"nodes": [3], "reset": {"bloch": [0.2, -0.5, 0.1]}, "rate": 0.3},
        {"nodes": "all", "rotate": {"bloch": [1, 0, 2]}, "rate": -1.1},
        {"nodes": [2], "measure": "y", "rate": 0.6},
    ],
    "observable": "y",
}
CHANCES = {
    "network": {"nodes": 3, "topology": "path"},
    "initial": {"default": "r", "nodes": {1: "1"}},
    "schedule": {"alpha": 0.3, "rounds": 2},
    "local": [
        {"nodes": [0], "reset": "l", "p": 0.4},
        {"nodes": "all", "rotate": "x", "angle": 0.7},
        {"nodes": [1], "measure": {"bloch": [1, 1, 0]}, "p": 0.3},
        {"nodes": [2], "reset": {"bloch": [0.3, 0, -0.4]}},
        {"nodes": [0], "measure": "z"},
    ],
    "observable": "x",
}
PROTOCOLS = {
    "rates": RATES,
    "no local operation": {key: value for key, value in RATES.items() if key != "local"},
    "chances": CHANCES,
    **{name: yaml.safe_load((CONFIGS / f"{name}.yaml").read_text()) for name in ("stubborn", "size-estimation", "drift")},
}


def state_of(written):
    vector = written["bloch"] if isinstance(written, dict) else LETTERS[written]
    return (np.eye(2) + np.tensordot(vector, PAULIS, 1)) / 2


def axis_of(written):
    vector = np.array(written["bloch"] if isinstance(written, dict) else AXES[written], float)
    return vector / np.linalg.norm(vector)


def sigma_of(written):
    return np.tensordot(axis_of(written), PAULIS, 1)


def initial_states(keys):
    written, count = keys["initial"], keys["network"]["nodes"]
    if isinstance(written, dict):
        written = [written["nodes"].get(node, written["default"]) for node in range(count)]
    return [state_of(letter) for letter in written]


def edges_of(keys):
    network = keys["network"]
    if "edges" in network:
        return [(e["nodes"], e["weight"]) if isinstance(e, dict) else (e, 1) for e in network["edges"]]
    count = network["nodes"]
    return [([j, (j + 1) % count], 1) for j in range(count if network["topology"] == "ring" else count - 1)]


def operations_of(keys):
    for operation in keys.get("local", []):
        for node in range(keys["network"]["nodes"]) if operation["nodes"] == "all" else operation["nodes"]:
            yield node, operation


def solve_master_equation(keys):
    count = keys["network"]["nodes"]

    def on(matrix, *nodes):
        small = qutip.Qobj(matrix, dims=[[2] * len(nodes)] * 2)
        return qutip.expand_operator(small, [2] * count, list(nodes))

    hamiltonian = qutip.qzero([2] * count)
    jumps = [np.sqrt(rate) * on(SwapGate().to_matrix(), *nodes) for nodes, rate in edges_of(keys)]
    for node, operation in operations_of(keys):
        rate = operation["rate"]
        if "rotate" in operation:
            hamiltonian += rate / 2 * on(sigma_of(operation["rotate"]), node)
        elif "measure" in operation:
            jumps += [
                np.sqrt(rate) * on(np.outer(v, v.conj()), node) for v in np.linalg.eigh(sigma_of(operation["measure"]))[1].T
            ]
        else:
            weights, vectors = np.linalg.eigh(state_of(operation["reset"]))
            for (weight, ket), bra in itertools.product(zip(weights, vectors.T, strict=True), np.eye(2)):
                jumps.append(np.sqrt(rate * max(weight, 0)) * on(np.outer(ket, bra), node))
    start = qutip.tensor([qutip.Qobj(rho) for rho in initial_states(keys)])
    options = {"atol": 1e-12, "rtol": 1e-11, "nsteps": 100_000}
    return qutip.mesolve(hamiltonian, start, [0, keys["schedule"]["time"]], jumps, options=options).final_state.full()


def sometimes(channel, p):
    return (1 - p) * SuperOp(Operator(np.eye(channel.dim[0]))) + p * SuperOp(channel)


def local_channel(operation, dt):
    if "rotate" in operation:
        angle = operation["rate"] * dt if dt else operation["angle"]
        return Operator(RVGate(*(angle * axis_of(operation["rotate"]))))
    p = 1 - np.exp(-operation["rate"] * dt) if dt else operation.get("p", 1)
    if "reset" in operation:
        return sometimes(Choi(np.kron(np.eye(2), state_of(operation["reset"]))), p)
    sigma = sigma_of(operation["measure"])
    return sometimes(Kraus([(np.eye(2) + sigma) / 2, (np.eye(2) - sigma) / 2]), p)


def apply_channels(keys):
    """The state after the rounds, with node 0 highest: Qiskit's qubit 0 is lowest."""
    plan, top = keys["schedule"], keys["network"]["nodes"] - 1
    dt = plan["time"] / plan["rounds"] if "time" in plan else None
    rho = DensityMatrix(functools.reduce(np.kron, initial_states(keys)))
    for _ in range(plan["rounds"]):
        for (j, k), rate in edges_of(keys):
            alpha = (1 - np.exp(-2 * rate * dt)) / 2 if dt else plan["alpha"]
            rho = rho.evolve(sometimes(Operator(SwapGate()), alpha), [top - j, top - k])
        for node, operation in operations_of(keys):
            rho = rho.evolve(local_channel(operation, dt), [top - node])
    return rho.data


def values_in(rho, keys):
    """Each node's expectation, and each pair's with 0 on the diagonal."""
    count, sigma = keys["network"]["nodes"], sigma_of(keys.get("observable", "z"))
    each = [np.kron(np.kron(np.eye(2**node), sigma), np.eye(2 ** (count - 1 - node))) for node in range(count)]
    pairs = np.array([[np.trace(rho @ a @ b).real for b in each] for a in each])
    return np.array([np.trace(rho @ a).real for a in each]), pairs - np.eye(count)


@pytest.mark.parametrize("name", ["rates", "no local operation", "drift"])
def test_unsliced_dynamics_are_qutips(qgossip, protocol, tmp_path, name):
    keys = PROTOCOLS[name]
    got = qgossip("ideal", protocol(**keys), "--correlators", "--unsliced-state", "rho.npy")["continuous"]
    want, sliced = solve_master_equation(keys), apply_channels(keys)
    nodes, pairs = values_in(want, keys)
    np.testing.assert_allclose(np.load(tmp_path / "rho.npy"), want, atol=1e-8, rtol=0)
    np.testing.assert_allclose(got["expectations"], nodes, atol=1e-8, rtol=0)
    np.testing.assert_allclose(got["correlators"], pairs, atol=1e-8, rtol=0)
    assert got["slicing_error"] == pytest.approx(np.abs(values_in(sliced, keys)[0] - nodes).max(), abs=1e-8)
    assert got["state_distance"] == pytest.approx(np.linalg.norm(sliced - want), abs=1e-8)


@pytest.mark.parametrize("name", PROTOCOLS)
def test_a_run_on_a_chip_is_qiskits_channels(qgossip, protocol, tmp_path, name):
    keys = PROTOCOLS[name]
    got = qgossip("run", protocol(**keys), "--device", "ibm-heron", "--correlators", "--state", "rho.npy")
    want = apply_channels(keys)
    assert got["proof"]["verdict"] == "equal"
    np.testing.assert_allclose(np.load(tmp_path / "rho.npy"), want, atol=1e-12, rtol=0)
    np.testing.assert_allclose(got["correlators"], values_in(want, keys)[1], atol=1e-12, rtol=0)


@pytest.mark.parametrize("flags", [[], ["--gadget", "compact"]])
def test_qiskit_reads_the_same_channel_from_the_text(qgossip, protocol, flags):
    compiled = qgossip("compile", protocol(**CHANCES), "--bare", *flags)
    circuit, states = qasm3.loads(compiled["qasm"]), initial_states(CHANCES)
    states += [state_of("0")] * (circuit.num_qubits - len(states))
    rho = DensityMatrix(functools.reduce(np.kron, states[::-1]))
    for step in circuit.data:
        channel = local_channel({"measure": "z"}, None) if step.name == "measure" else step.operation
        rho = rho.evolve(channel, [circuit.find_bit(q).index for q in step.qubits])
    nodes = partial_trace(rho, [q for q in range(circuit.num_qubits) if q not in compiled["outputs"]])
    np.testing.assert_allclose(nodes.reverse_qargs().data, apply_channels(CHANCES), atol=1e-12, rtol=0)
