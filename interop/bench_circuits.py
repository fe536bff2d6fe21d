"""Circuits for devices: qgossip beside Qiskit, as Markdown tables.

    QGOSSIP=./qgossip python interop/bench_circuits.py [SECTION ...]

Both compilers get the same steps. Qiskit gets each as ry, cswap and reset, or as our gadget, at level 3, and is
credited with its best figure over several seeds and three ways to share out ancillas. Our gates and depth are
counted by Qiskit, on our text, and `qgossip verify` must prove that text equal to the protocol.
"""

import itertools
import json
import math
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.linalg import eigvalsh
from qiskit import ClassicalRegister, QuantumCircuit, qasm3
from qiskit.quantum_info import DensityMatrix, Operator
from qiskit.transpiler import CouplingMap, PassManager, generate_preset_pass_manager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay
from qiskit_aer import AerSimulator
from qiskit_aer.library import SaveDensityMatrix
from qiskit_aer.noise import NoiseModel
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

import benchmarking
from benchmarking import Table, qgossip

ALPHA = 0.3
OUR_RUNS = 3
Edge = tuple[int, int]


@dataclass(frozen=True)
class Case:
    """A network and a schedule."""

    name: str
    edges: list[Edge]
    steps: int
    kind: str = "cyclic"

    @property
    def nodes(self) -> int:
        return 1 + max(map(max, self.edges))


def path(n: int) -> list[Edge]:
    return [(i, i + 1) for i in range(n - 1)]


def ring(n: int) -> list[Edge]:
    return [*path(n), (n - 1, 0)]


def star(n: int) -> list[Edge]:
    return [(0, i) for i in range(1, n)]


def complete(n: int) -> list[Edge]:
    return list(itertools.combinations(range(n), 2))


def tree(n: int) -> list[Edge]:
    return [((i - 1) // 2, i) for i in range(1, n)]


def grid(side: int) -> list[Edge]:
    return [(i, k) for i, k in complete(side * side) if k == i + side or (k == i + 1 and k % side)]


def random_graph(n: int, edges: int) -> list[Edge]:
    """A random tree with further random edges."""
    rng = random.Random(n)
    chosen = [(rng.randrange(i), i) for i in range(1, n)]
    return chosen + rng.sample([edge for edge in complete(n) if edge not in chosen], edges - len(chosen))


@dataclass(frozen=True)
class Chip:
    """A device as each compiler is told of it."""

    name: str
    ours: str
    theirs: dict[str, Any]


def ibm(name: str) -> Chip:
    backend = getattr(fake_provider, f"Fake{name}")()
    return Chip(f"IBM {name}", str(backend.dirname), {"target": backend.target})


def builtin(name: str) -> Chip:
    links = [link["qubits"] for link in json.loads(qgossip("devices", name, "--json").output)["links"]]
    labels = sorted({q for link in links for q in link})
    coupling = CouplingMap([[labels.index(q) for q in link] for link in links])
    return Chip(name, name, {"coupling_map": coupling, "basis_gates": ["cz", "rz", "sx", "x", "reset"]})


def write_protocol(folder: str, case: Case, initial: str = "0") -> Path:
    file = Path(folder, "protocol.yaml")
    schedule = {"kind": case.kind, "alpha": ALPHA, "steps": case.steps}
    file.write_text(json.dumps({"network": {"nodes": case.nodes, "edges": case.edges}, "initial": initial, "schedule": schedule}))
    return file


@dataclass(frozen=True)
class Compiled:
    circuit: Any
    outputs: list[int]
    seconds: float

    @property
    def gates(self) -> int:
        return int(self.circuit.size(on_two_qubits))

    @property
    def depth(self) -> int:
        return int(self.circuit.depth(on_two_qubits))


def on_two_qubits(instruction: Any) -> bool:
    return len(instruction.qubits) == 2 and instruction.name != "barrier"


def compile_ours(case: Case, chip: Chip, initial: str | None = None) -> tuple[Compiled, list[Edge]]:
    """Returns our circuit, which is bare if there is no initial state, and the steps as scheduled."""
    with tempfile.TemporaryDirectory() as folder:
        protocol, text = write_protocol(folder, case, initial or "0"), Path(folder, "circuit.qasm")
        flags = ["--device", chip.ours, "--format", "qasm3", "--json", *([] if initial else ["--bare"])]
        run = qgossip("compile", protocol, "-o", text, *flags, runs=OUR_RUNS)
        qgossip("verify", protocol, text)
        circuit = qasm3.loads(text.read_text())
    if "target" in chip.theirs and (fault := is_isa_circuit(circuit, chip.theirs["target"])):
        sys.exit(f"{chip.name} would refuse our circuit for {case.name}: {fault}")
    report = json.loads(run.output)
    steps = [(step["nodes"][0], step["nodes"][1]) for step in report["steps"]]
    return Compiled(circuit, report["outputs"], run.seconds), steps


def prepared(nodes: int, qubits: int, initial: str) -> Any:
    circuit = QuantumCircuit(qubits)
    for node, letter in enumerate(initial[:nodes]):
        for gate in {"0": [], "1": ["x"], "+": ["h"], "r": ["h", "s"]}[letter]:
            getattr(circuit, gate)(node)
    return circuit


def fredkin_step(circuit: Any, ancilla: int, j: int, k: int) -> None:
    circuit.ry(2 * math.asin(math.sqrt(ALPHA)), ancilla)
    circuit.cswap(ancilla, j, k)
    circuit.reset(ancilla)


def compact_step(circuit: Any, ancilla: int, j: int, k: int) -> None:
    """Our gadget of six gates, for an ancilla between the nodes."""
    for sign in (1, -1, 1):
        circuit.rx(sign * math.asin(math.sqrt(ALPHA)), ancilla)
        for node in (k, j):
            circuit.h(node)
            circuit.cz(node, ancilla)
    circuit.h([j, k])
    circuit.reset(ancilla)


def compile_theirs(
    case: Case, steps: list[Edge], chip: Chip, seeds: int, initial: str = "", step: Callable[..., None] = fredkin_step
) -> list[Compiled]:
    """Returns Qiskit's circuit for each seed and each plan of ancillas that fits the chip."""
    plans: list[Callable[[Edge], int]] = [lambda _: 0, case.edges.index, lambda edge: min(edge) // 2]
    room = chip.theirs["target"].num_qubits if "target" in chip.theirs else chip.theirs["coupling_map"].size()
    results = []
    for plan in plans:
        qubits = case.nodes + 1 + max(map(plan, case.edges))
        if qubits > room:
            continue
        circuit = prepared(case.nodes, qubits, initial)
        for edge in steps:
            step(circuit, case.nodes + plan(edge), *edge)
        for seed in range(seeds):
            manager = generate_preset_pass_manager(optimization_level=3, seed_transpiler=seed, **chip.theirs)
            start = time.perf_counter()
            routed = manager.run(circuit)
            seconds = time.perf_counter() - start
            results.append(Compiled(routed, routed.layout.final_index_layout()[: case.nodes], seconds))
    return results


def compare(jobs: Sequence[tuple[Chip, Case]], seeds: int, step: Callable[..., None] = fredkin_step) -> Table:
    yield "Device", "Network", "Steps", "Gates a step", "Qiskit", "Depth", "Qiskit", "Milliseconds", "Qiskit"
    ratios = []
    for chip, case in jobs:
        ours, steps = compile_ours(case, chip)
        runs = compile_theirs(case, steps, chip, seeds, step=step)
        gates, depth = min(run.gates for run in runs), min(run.depth for run in runs)
        seconds = statistics.median(run.seconds for run in runs)
        ratios.append((ours.gates / gates, ours.depth / depth, ours.seconds / seconds))
        yield (
            *(chip.name, case.name, str(case.steps)),
            *(f"{ours.gates / case.steps:.2f}", f"{gates / case.steps:.2f}", str(ours.depth), str(depth)),
            *(f"{1e3 * ours.seconds:.0f}", f"{1e3 * seconds:.0f}"),
        )
    for title, summary in (("Geometric mean", statistics.geometric_mean), ("Largest", max)):
        cells = [cell for column in zip(*ratios, strict=True) for cell in (f"**{summary(column):.2f}**", "1")]
        yield "", f"{title} of the ratios", "", *cells


FEZ_CASES = [
    Case("Path of 4", path(4), 12),
    Case("Path of 12", path(12), 66),
    Case("Path of 40, even edges then odd", path(40)[::2] + path(40)[1::2], 390),
    Case("Ring of 12", ring(12), 60),
    Case("Ring of 10, random", ring(10), 60, "random"),
    Case("Star of 8", star(8), 35),
    Case("Complete on 6", complete(6), 45),
    Case("Grid 4 × 4", grid(4), 72),
]


def fez() -> Table:
    """The bare channel on IBM Fez; Qiskit's best of five seeds."""
    return compare(list(itertools.product([ibm("Fez")], FEZ_CASES)), seeds=5)


def gadget() -> Table:
    """The same, with Qiskit handed our gadget: what is left is the router's gain."""
    return compare(list(itertools.product([ibm("Fez")], FEZ_CASES)), seeds=3, step=compact_step)


def networks() -> Table:
    """Other networks on IBM Fez; Qiskit's best of three seeds."""
    cases = [
        Case("Binary tree of 15", tree(15), 56),
        Case("Binary tree of 31", tree(31), 90),
        Case("Ring of 7", ring(7), 35),
        Case("Ring of 25", ring(25), 75),
        Case("Path of 100", path(100), 297),
        Case("Random graph, 12 nodes and 20 edges", random_graph(12, 20), 80),
        Case("Random graph, 30 nodes and 45 edges, random", random_graph(30, 45), 150, "random"),
        Case("Complete on 12, random", complete(12), 100, "random"),
    ]
    return compare(list(itertools.product([ibm("Fez")], cases)), seeds=3)


def chips() -> Table:
    """Other chips; Qiskit's best of three seeds."""
    devices = [ibm("Sherbrooke"), *map(builtin, ["grid-8x8", "iqm", "line-20", "ring-16", "all-to-all-20"])]
    cases = [
        Case("Ring of 9", ring(9), 45),
        Case("Binary tree of 12", tree(12), 44),
        Case("Random graph, 10 nodes and 16 edges, random", random_graph(10, 16), 60, "random"),
    ]
    return compare(list(itertools.product(devices, cases)), seeds=3)


def ideal_state(nodes: int, initial: str, steps: list[Edge]) -> Any:
    state, swap = DensityMatrix(prepared(nodes, nodes, initial)), QuantumCircuit(2)
    swap.swap(0, 1)
    for edge in steps:
        state = (1 - ALPHA) * state + ALPHA * state.evolve(Operator(swap), list(edge))
    return state


def saving_state(compiled: Compiled, target: Any, idle: bool) -> Any:
    """Returns the circuit without its readout, with delays where it waits if idle is set."""
    circuit = QuantumCircuit(target.num_qubits)
    for instruction in compiled.circuit.data:
        if instruction.name != "measure":
            circuit.append(instruction.operation, [compiled.circuit.find_bit(q).index for q in instruction.qubits])
    if idle:
        used = {q for instruction in circuit.data for q in instruction.qubits}
        circuit = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)]).run(circuit)
        circuit.data = [instruction for instruction in circuit.data if instruction.qubits[0] in used]
    circuit.append(SaveDensityMatrix(len(compiled.outputs)), compiled.outputs)
    return circuit


def noise() -> Table:
    """Trace distance from the ideal under Aer's model of IBM Kingston: a path of 4, `1+0r`, 9 steps."""
    yield "Noise", "Distance", "Qiskit's best", "Ratio"
    chip, case, initial = ibm("Kingston"), Case("Path of 4", path(4), 9), "1+0r"
    ours, steps = compile_ours(case, chip, initial)
    circuits = [ours, *compile_theirs(case, steps, chip, 5, initial)]
    ideal = ideal_state(case.nodes, initial, steps)
    simulator = AerSimulator(method="density_matrix", noise_model=NoiseModel.from_backend(fake_provider.FakeKingston()))
    for title, idle in (("Gates and resets", False), ("The same, and relaxation while idle", True)):
        result = simulator.run([saving_state(each, chip.theirs["target"], idle) for each in circuits], shots=1).result()
        states = [result.data(i)["density_matrix"] for i in range(len(circuits))]
        distance, *theirs = [abs(eigvalsh((state - ideal).data)).sum() / 2 for state in states]
        yield title, f"{distance:.4f}", f"{min(theirs):.4f}", f"**{distance / min(theirs):.2f}**"


def read_errors(text: Path, chip: Chip, outputs: list[int], ideal: list[float]) -> tuple[float, float]:
    """Returns the mean and the worst error of the nodes' measured ⟨z⟩, under our noise model."""
    asked = ",".join(f"z{q}" for q in outputs)
    values = json.loads(qgossip("simulate", text, "--device", chip.ours, "--noise", "--expect", asked, "--json").output)
    misread = {q["qubit"]: q["readout_error"] for q in json.loads(qgossip("devices", chip.ours, "--json").output)["qubits"]}
    read = [
        z * (1 - sum(misread[q])) + misread[q][1] - misread[q][0] for q, z in zip(outputs, values["expectations"], strict=True)
    ]
    errors = [abs(got - want) for got, want in zip(read, ideal, strict=True)]
    return statistics.mean(errors), max(errors)


def placement() -> Table:
    """Error of each node's measured ⟨z⟩ after six matchings of a path, from half ones. Qiskit has our gadget; seeds 0 to 3."""
    yield "Device", "Nodes", "Mean, our worst seed", "Qiskit's best", "Worst node, our worst seed", "Qiskit's best"
    for name, nodes in (("Kingston", 20), ("Kingston", 40), ("Fez", 30), ("Marrakesh", 30)):
        chip, case = ibm(name), Case("Path", path(nodes), 3 * (nodes - 1), "matching")
        initial, ours, theirs = "1" * (nodes // 2) + "0" * (nodes // 2), [], []
        with tempfile.TemporaryDirectory() as folder:
            protocol, text = write_protocol(folder, case, initial), Path(folder, "circuit.qasm")
            ideal = json.loads(qgossip("ideal", protocol, "--json").output)["expectations"]
            for seed in range(4):
                report = json.loads(
                    qgossip("compile", protocol, "--device", chip.ours, f"--seed={seed}", "-o", text, "--json").output
                )
                ours.append(read_errors(text, chip, report["outputs"], ideal))
            circuit = prepared(nodes, 2 * nodes - 1, initial)
            circuit.add_register(ClassicalRegister(nodes, "c"))
            for j, k in (step["nodes"] for step in report["steps"]):
                compact_step(circuit, nodes + j, j, k)
            circuit.measure(range(nodes), range(nodes))
            for seed in range(4):
                routed = generate_preset_pass_manager(optimization_level=3, seed_transpiler=seed, **chip.theirs).run(circuit)
                text.write_text(qasm3.dumps(routed))
                theirs.append(read_errors(text, chip, routed.layout.final_index_layout()[:nodes], ideal))
        figures = [pick(errors[column] for errors in side) for column in (0, 1) for pick, side in ((max, ours), (min, theirs))]
        yield chip.name, str(nodes), *(f"{figure:.3f}" for figure in figures)


def scaling() -> Table:
    """The whole of `qgossip compile` on 1,000 nodes, as the steps grow."""
    yield "Device", "Network", "Steps", "Gates a step", "Seconds", "µs a step", "MiB"
    jobs = [
        ("grid-50x50", "Path", path(1000)),
        ("grid-50x50", "Binary tree", tree(1000)),
        ("all-to-all-1100", "Path", path(1000)),
    ]
    for (device, name, edges), steps in itertools.product(jobs, (10_000, 30_000, 100_000)):
        with tempfile.TemporaryDirectory() as folder:
            protocol = write_protocol(folder, Case(name, edges, steps))
            run = qgossip("compile", protocol, "--device", device, "--bare", "--json", "-o", Path(folder, "circuit.qasm"))
        gates = json.loads(run.output)["two_qubit_gates"] / steps
        yield (
            device,
            name,
            f"{steps:,}",
            f"{gates:.2f}",
            f"{run.seconds:.2f}",
            f"{1e6 * run.seconds / steps:.0f}",
            f"{run.mebibytes:.0f}",
        )


if __name__ == "__main__":
    benchmarking.main(
        __doc__, [fez, gadget, networks, chips, noise, placement, scaling], ["qiskit", "qiskit-aer", "qiskit-ibm-runtime"]
    )
