"""Simulation and proof: qgossip beside Aer and Qulacs, as Markdown tables. It takes about 40 minutes.

    QGOSSIP=./qgossip python interop/bench_simulation.py [SECTION ...]

Our time is the whole process, as the median of several runs. Each peer's final state is compared with ours.
The section "sizes" also draws docs/img/performance.svg.
"""

import functools
import itertools
import json
import math
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.random import random_circuit
from qiskit.synthesis import synth_qft_full
from qiskit_ibm_runtime.fake_provider import FakeFez

import benchmarking
from benchmarking import Process, Table, qgossip
from simulators import Edge, Timing, aer_density, aer_kraus, aer_shots, measure, qulacs_channel

ALPHA = 0.3
RUNS = 5
ROOT = Path(__file__).parent.parent
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
STATE = FOLDER / "state.npy"
# Aer is stopped after this long, which leaves a lower bound on the ratio.
PATIENCE = 400


@dataclass(frozen=True)
class Case:
    """Gossip from the state 1+0r repeated, or from that state entangled along the path."""

    nodes: int
    topology: str = "path"
    kind: str = "cyclic"
    rounds: int = 6
    entangled: bool = False

    def __str__(self) -> str:
        traits = [f"{self.topology} of {self.nodes}", self.kind if self.kind != "cyclic" else "", "entangled" * self.entangled]
        return ", ".join(filter(None, traits)).capitalize()

    @property
    def length(self) -> int:
        """The steps of a path, so that every network gets the same work."""
        return self.rounds * (self.nodes - 1)

    def preparation(self) -> Any:
        circuit = QuantumCircuit(self.nodes)
        for node, gates in zip(range(self.nodes), itertools.cycle([["x"], ["h"], [], ["h", "s"]])):
            for gate in gates:
                getattr(circuit, gate)(node)
        for node in range(self.nodes - 1) if self.entangled else []:
            circuit.ry(0.4 + node / 10, node)
            circuit.cx(node, node + 1)
        return circuit

    def protocol(self) -> Path:
        initial: Any = ("1+0r" * self.nodes)[: self.nodes]
        if self.entangled:
            initial = {"qasm": str(write(self.preparation(), "preparation.qasm"))}
        path = FOLDER / "protocol.yaml"
        network = {"nodes": self.nodes, "topology": self.topology}
        schedule = {"kind": self.kind, "alpha": ALPHA, "steps": self.length}
        path.write_text(json.dumps({"network": network, "initial": initial, "schedule": schedule}))
        return path

    def compile(self, *flags: str) -> tuple[Path, Any]:
        path = FOLDER / "compiled.qasm"
        return path, json.loads(qgossip("compile", self.protocol(), "-o", path, "--json", *flags).output)

    def steps(self) -> list[Edge]:
        return [tuple(step["nodes"]) for step in self.compile()[1]["steps"]]

    def textbook(self) -> Path:
        """The circuit as one writes it for Aer, which must store every ancilla: ry, cswap and reset on a single one."""
        circuit = QuantumCircuit(self.nodes + 1, self.nodes).compose(self.preparation())
        for j, k in self.steps():
            circuit.ry(2 * math.asin(math.sqrt(ALPHA)), self.nodes)
            circuit.cswap(self.nodes, j, k)
            circuit.reset(self.nodes)
        circuit.measure(range(self.nodes), range(self.nodes))
        return write(circuit)


def write(circuit: Any, name: str = "circuit.qasm") -> Path:
    (FOLDER / name).write_text(qasm3.dumps(circuit))
    return FOLDER / name


def seconds(time: Process | Timing) -> str:
    return f"{'over ' * (isinstance(time, Timing) and not time.finished)}{time.seconds:.3g}"


def ratio(peer: Timing, ours: Process) -> str:
    times = peer.seconds / ours.seconds
    return f"{'over ' * (not peer.finished)}{times:,.{0 if times >= 20 else 1}f}×"


def agreed(timing: Timing) -> Timing:
    if timing.difference is not None and timing.difference > 1e-10:
        sys.exit(f"the peer's state differs from ours by {timing.difference}")
    return timing


@dataclass(frozen=True)
class Race:
    """One file on the density engine, for its outcomes and for its whole state, and on Aer."""

    outcomes: Process
    state: Process
    aer: Timing

    HEADER = ("Aer, s", "Outcomes, s", "Ratio", "Whole state, s", "Ratio", "MiB")

    def cells(self) -> list[str]:
        ours = [cell for process in (self.outcomes, self.state) for cell in (seconds(process), ratio(self.aer, process))]
        return [seconds(self.aer), *ours, f"{self.state.mebibytes:.0f}"]


def race(file: Path, keep: Sequence[int], noisy_device: str = "") -> Race:
    command = ["simulate", str(file), "--backend", "density", "--json", "--keep", ",".join(map(str, keep))]
    device = None
    if noisy_device:
        command += ["--device", noisy_device, "--noise"]
        device = json.loads(qgossip("devices", noisy_device, "--json").output)
    outcomes, state = qgossip(*command, runs=RUNS), qgossip(*command, "--state", os.devnull, runs=RUNS)
    qgossip(*command, "--state", STATE)
    # Aer gets a simpler noise model than ours, so those states are compared in test_noise.py and not here.
    aer = measure(aer_density, file, keep, device, ours=None if device else STATE, patience=PATIENCE)
    return Race(outcomes, state, agreed(aer))


@functools.cache
def textbook_race(case: Case) -> Race:
    return race(case.textbook(), range(case.nodes))


@functools.cache
def whole_run(case: Case) -> tuple[Process, Timing, Timing]:
    ours = qgossip("run", case.protocol(), runs=RUNS)
    qgossip("run", case.protocol(), "--state", STATE)
    by_hand = case.preparation(), case.steps(), ALPHA
    return ours, agreed(measure(aer_kraus, *by_hand, ours=STATE)), agreed(measure(qulacs_channel, *by_hand, ours=STATE))


def sizes() -> Table:
    """`simulate` and Aer's density matrix on the same file: a path, six rounds."""
    yield "Nodes", *Race.HEADER
    counts = range(6, 13)
    for nodes in counts:
        yield str(nodes), *textbook_race(Case(nodes)).cells()
    races, runs = [textbook_race(Case(n)) for n in counts], [whole_run(Case(n)) for n in counts]
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for label, style, times in [
        ("Aer, the circuit", "s--", [r.aer.seconds for r in races]),
        ("Qulacs, the channel by hand", "^--", [r[2].seconds for r in runs]),
        ("Aer, the channel by hand", "v--", [r[1].seconds for r in runs]),
        ("qgossip run", "D-", [r[0].seconds for r in runs]),
        ("qgossip simulate, the whole state", "o-", [r.state.seconds for r in races]),
        ("qgossip simulate, the outcomes", ".-", [r.outcomes.seconds for r in races]),
    ]:
        axes.semilogy(counts, times, style, label=label)
    axes.set(xlabel="nodes", ylabel="seconds")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(ROOT / "docs" / "img" / "performance.svg", metadata={"Date": None, "Creator": None})


def networks() -> Table:
    """The same for other states, networks and circuits."""
    yield "Circuit", *Race.HEADER
    others = [Case(12, "ring"), Case(12, "star"), Case(12, "complete"), Case(12, "complete", "random")]
    for case in [Case(12, entangled=True), *others]:
        yield str(case), *textbook_race(case).cells()
    file, cost = Case(11).compile("--device", "line-12")
    yield "Path of 11, routed on a line of 12", *race(file, cost["outputs"]).cells()
    for name, circuit in unrelated(12):
        yield f"{name}, 12 qubits", *race(write(circuit), range(12)).cells()


def unrelated(qubits: int) -> list[tuple[str, Any]]:
    """Circuits that have nothing to do with gossip."""
    fourier = QuantumCircuit(qubits)
    for qubit in range(qubits):
        fourier.ry(random.Random(qubit).uniform(0, math.pi), qubit)
    scrambler = random_circuit(qubits, 20, max_operands=2, seed=1)
    return [
        ("QFT", fourier.compose(synth_qft_full(qubits))),
        ("Random circuit", transpile(scrambler, basis_gates=["u3", "cx"], optimization_level=1, seed_transpiler=1)),
    ]


def noise() -> Table:
    """With device noise. Aer holds 15 qubits in 24 GiB, and must store every qubit that the circuit uses."""
    yield "Circuit", "Qubits", *Race.HEADER
    for nodes, name, device in [(8, "IBM Fez", str(FakeFez.dirname)), (12, "a line of 13", "line-13")]:
        file, cost = Case(nodes).compile("--device", device)
        yield f"Path of {nodes} on {name}", str(cost["qubits"]), *race(file, cost["outputs"], device).cells()


def run() -> Table:
    """The whole of `run`, against only the channel written by hand."""
    yield "Network", "`run`, s", "Aer's Kraus map, s", "Ratio", "Qulacs, s", "Ratio"
    for case in [Case(12), Case(12, entangled=True), Case(12, "complete", "random")]:
        ours, aer, qulacs = whole_run(case)
        yield str(case), seconds(ours), seconds(aer), ratio(aer, ours), seconds(qulacs), ratio(qulacs, ours)


def shots() -> Table:
    """Sampled shots on the state vector, from the same file."""
    yield "Circuit", "Aer: shots", "s", "qgossip: shots", "s", "Ratio of shots a second"

    def row(name: str, file: Path, theirs: int, ours: int) -> list[str]:
        aer = measure(aer_shots, file, theirs)
        process = qgossip("simulate", file, "--backend", "statevector", "--shots", str(ours), "--json", runs=3)
        scaled = Timing(aer.seconds * ours / theirs, finished=True)
        return [name, str(theirs), seconds(aer), str(ours), seconds(process), ratio(scaled, process)]

    for case in [Case(20, rounds=3), Case(20, rounds=3, entangled=True), Case(20, "complete", "random", 3, entangled=True)]:
        yield row(f"{case}, {case.length} steps", case.textbook(), 8, 200)
    for name, circuit in unrelated(24):
        circuit.measure_all()
        yield row(f"{name}, 24 qubits", write(circuit), 1000, 1000)


def limits() -> Table:
    """Memory at the largest sizes, and the distance from one pass over the state."""
    yield "Job", "Seconds", "In passes", "Peak MiB", "Peak / (8·4ⁿ bytes)"
    command = ["go", "test", "./backend/density", "-run", "^$", "-bench", "OnePass"]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    one_pass = float(re.findall(r"([\d.]+) ns/op", report)[0]) / 1e9
    yield "One pass over the state of 12 nodes", f"{one_pass:.2g}", "1", "", ""
    for job, nodes in [("simulate", 12), ("simulate", 15), ("run", 12), ("run", 14)]:
        case = Case(nodes)
        if job == "run":
            process = qgossip(job, case.protocol(), "--backend", "density")
        else:
            process = qgossip(job, case.compile()[0], "--keep", f"0..{nodes - 1}", "--state", os.devnull)
        passes, share = process.seconds / one_pass / 4 ** (nodes - 12), process.mebibytes * 2**20 / (8 * 4**nodes)
        name = f"`{job}`, {nodes} nodes, {case.length} steps"
        yield name, seconds(process), f"{passes:.0f}", f"{process.mebibytes:,.0f}", f"{share:.2f}"


def proof() -> Table:
    """The whole of `verify` on a path of 1,001 nodes."""
    yield "Circuit", "Steps", "Seconds", "Against a tenth of the steps", "Diamond bound"
    for name, flags in [("Literal", []), ("Routed on a grid", ["--device", "grid-50x50"]), ("From Qiskit, no hints", None)]:
        earlier = None
        for case in [Case(1001, rounds=10), Case(1001, rounds=100)]:
            if flags is None:
                file = case.textbook()
                bare = [line for line in file.read_text().splitlines() if not re.match(r"[xhs] |c\[|bit", line)]
                file.write_text("\n".join(bare))
            else:
                file = case.compile(*flags)[0]
            process = qgossip("verify", case.protocol(), file, "--json", runs=3)
            growth = f"{process.seconds / earlier.seconds:.1f}×" if earlier else ""
            yield name, f"{case.length:,}", seconds(process), growth, f"{json.loads(process.output)['diamond_bound']:.1e}"
            earlier = process


if __name__ == "__main__":
    benchmarking.main(__doc__, [sizes, networks, noise, run, shots, limits, proof], ["qiskit", "qiskit-aer", "qulacs"])
