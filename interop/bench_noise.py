"""Noisy values on a whole chip, beside release v0.1.0, as Markdown tables. It takes about two minutes.

    QGOSSIP=./qgossip python interop/bench_noise.py [--release BINARY] [SECTION ...]

Our time is the whole of `qgossip run --noise`, which also compiles and proves the circuit. Unless a table names
another chip, it is IBM Kingston. The release gives one node at a time, exactly, so it also checks our bounds.
"""

import argparse
import functools
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from qiskit_ibm_runtime.fake_provider import FakeKingston

import benchmarking
from benchmarking import Process, Table, qgossip

RELEASE_COMMIT = "b71f024"
ROOT = Path(__file__).parent.parent
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
# The release is stopped after this long, which leaves a lower bound on the ratio.
PATIENCE = 30

OPTIONS = argparse.ArgumentParser(add_help=False)
OPTIONS.add_argument("--release", metavar="BINARY", help=f"qgossip v0.1.0 (default: built from commit {RELEASE_COMMIT})")


@dataclass(frozen=True)
class Case:
    """Gossip with α = 0.3, on a grid of 6 × 6 or a line or ring of so many nodes."""

    topology: str
    nodes: int
    steps: int
    kind: str = "matching"
    initial: str = "10"
    device: str = FakeKingston.dirname
    gadget: str = "compact"

    def __str__(self) -> str:
        traits = [f"{self.topology.capitalize()} of {self.nodes}", f"{self.steps:,} steps"]
        traits += [getattr(self, name) for name in ("kind", "initial", "gadget") if getattr(self, name) != getattr(Case, name)]
        return ", ".join(traits) + (f", on {self.device}" if self.device != Case.device else "")

    def arguments(self) -> list[str | Path]:
        size = {"rows": 6, "cols": 6} if self.topology == "grid" else {"nodes": self.nodes}
        schedule = {"kind": self.kind, "alpha": 0.3, "steps": self.steps, "seed": 1}
        path = FOLDER / "protocol.yaml"
        path.write_text(
            json.dumps({"network": {"topology": self.topology, **size}, "initial": self.initial, "schedule": schedule})
        )
        return [path, "--device", self.device, "--gadget", self.gadget]

    def run(self, *flags: str, runs: int = 3) -> Process:
        return qgossip("run", *self.arguments(), "--noise", "--json", *flags, runs=runs)


def summary(process: Process) -> list[str]:
    result = json.loads(process.output)
    return [result["backend"], f"{result['error_bound']:.1e}", f"{process.seconds:.2f} s", f"{process.mebibytes:.0f} MiB"]


SUMMARY = ["Engine", "Bound", "Time", "Memory"]


@functools.cache
def release_binary() -> str:
    if given := OPTIONS.parse_known_args()[0].release:
        return str(given)
    source = FOLDER / "release"
    source.mkdir()
    archive = subprocess.run(["git", "archive", RELEASE_COMMIT], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        sys.exit(f"this clone lacks commit {RELEASE_COMMIT}: fetch the whole history, or give --release")
    subprocess.run(["tar", "-x"], cwd=source, input=archive.stdout, check=True)
    subprocess.run(["go", "build", "-o", "qgossip", "./cmd/qgossip"], cwd=source, check=True)
    return str(source / "qgossip")


def release_values(case: Case) -> tuple[dict[int, float], float]:
    """Returns ⟨z⟩ as read from those nodes that the release gives in time, and the time that it took."""
    circuit = FOLDER / "circuit.qasm"
    qgossip("compile", *case.arguments(), "-o", circuit)
    command = [release_binary(), "simulate", str(circuit), "--device", case.device, "--noise", "--json", "--bits"]
    values, start = {}, time.perf_counter()
    for node in range(case.nodes):
        try:
            left = max(0, start + PATIENCE - time.perf_counter())
            done = subprocess.run([*command, str(node)], capture_output=True, check=False, timeout=left)
        except subprocess.TimeoutExpired:
            break
        if done.returncode == 0:
            values[node] = 1 - 2 * json.loads(done.stdout)["probabilities"].get("1", 0)
    return values, time.perf_counter() - start


def nodes() -> Table:
    """Every node's value, beside the release's `simulate --bits i` for each. Target: 20 times, at a bound of 1e-4."""
    yield ["Job", *SUMMARY, "Release's nodes", "Release's time", "Ratio", "Largest error"]
    for case in [Case("path", 60, 236), Case("ring", 60, 240), Case("path", 60, 236, "random"), Case("grid", 36, 60)]:
        ours = case.run()
        result = json.loads(ours.output)
        exact, seconds = release_values(case)
        errors = [abs(result["read_expectations"][node] - value) for node, value in exact.items()]
        if not all(error <= result["error_bound"] + 1e-10 for error in errors):
            sys.exit(f"{case}: the errors {errors} exceed the bound {result['error_bound']}")
        ratio = f"{'' if len(exact) == case.nodes else 'over '}{seconds / ours.seconds:.0f}"
        largest = f"{max(errors):.0e}" if errors else ""
        yield [str(case), *summary(ours), f"{len(exact)} of {case.nodes}", f"{seconds:.1f} s", ratio, largest]


def deep() -> Table:
    """Every node's value in deeper circuits, and on other chips. Target: a bound of 1e-4, or 1e-3 for a grid."""
    yield ["Job", *SUMMARY]
    for case in [
        Case("path", 60, 590),
        Case("grid", 36, 180),
        Case("ring", 60, 600),
        Case("path", 60, 590, "random"),
        Case("grid", 36, 180, "random"),
        Case("path", 60, 236, initial="ghz"),
        Case("path", 60, 236, initial="w"),
        Case("grid", 36, 180, gadget="feedforward"),
        Case("ring", 14, 140, device="iqm"),
        Case("path", 30, 58, device="rigetti"),
        Case("grid", 36, 180, device="quantinuum"),
    ]:
        yield [str(case), *summary(case.run(runs=1))]


def pairs() -> Table:
    """All pairs with `--correlators --accuracy 1e-3`. Target: within 30 times the time for the nodes."""
    yield ["Job", *SUMMARY, "Nodes' time", "Ratio"]
    for case in [
        Case("path", 60, 236),
        Case("path", 60, 590),
        Case("ring", 60, 240),
        Case("path", 60, 590, "random"),
        Case("grid", 36, 180),
    ]:
        single, paired = case.run(), case.run("--correlators", "--accuracy", "1e-3", runs=1)
        yield [str(case), *summary(paired), f"{single.seconds:.2f} s", f"{paired.seconds / single.seconds:.1f}"]


def growth() -> Table:
    """100 and 1,000 nodes after four rounds on one grid chip. Target: ten times the nodes in twelve times the time."""
    yield ["Job", *SUMMARY, "Ratio"]
    for topology, kind in [("path", "matching"), ("ring", "matching"), ("path", "random")]:
        cases = [Case(topology, size, 4 * (size - (topology == "path")), kind, device="grid-50x50") for size in (100, 1000)]
        small, large = (case.run() for case in cases)
        yield [str(cases[0]), *summary(small), ""]
        yield [str(cases[1]), *summary(large), f"{large.seconds / small.seconds:.1f}"]


if __name__ == "__main__":
    benchmarking.main(__doc__, [nodes, deep, pairs, growth], ["qiskit-ibm-runtime"], OPTIONS)
