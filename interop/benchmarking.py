"""What the benchmarks share: measuring the binary, and printing Markdown tables."""

import argparse
import os
import platform
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

Table = Iterator[Sequence[str]]

# A child's peak memory starts at its parent's, so a bare interpreter starts it and reports.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
sys.exit(status != 0)
"""


@dataclass(frozen=True)
class Process:
    """One run of the binary, from its start to its exit."""

    output: bytes
    seconds: float
    mebibytes: float


def qgossip(*arguments: str | Path, runs: int = 1) -> Process:
    """Runs the binary that QGOSSIP names, and returns the run of median time."""
    measured = []
    for _ in range(runs):
        command = [sys.executable, "-S", "-c", LAUNCHER, os.environ["QGOSSIP"], *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, check=False)
        if done.returncode:
            sys.exit(f"qgossip {' '.join(map(str, arguments))} failed:\n{(done.stdout + done.stderr).decode()}")
        seconds, peak = map(float, done.stderr.split()[-2:])
        measured.append(Process(done.stdout, seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)))
    return sorted(measured, key=lambda process: process.seconds)[runs // 2]


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    fields = {}
    for line in info.read_text().splitlines() if info.exists() else []:
        key, _, value = line.partition(":")
        fields[key.strip()] = value.strip()
    name = fields.get("model name", platform.machine())
    if "cpu family" in fields:
        name += f" (family {fields['cpu family']}, model {fields['model']})"
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return f"{name}, {os.cpu_count()} cores, {memory:.0f} GiB"


def main(
    description: str | None, sections: Sequence[Callable[[], Table]], peers: Sequence[str], *options: argparse.ArgumentParser
) -> None:
    """Prints the sections that the command line names, each under its docstring. The caller reads its own options."""
    known = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter, parents=options
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"{', '.join(known)} (default: all)")
    chosen = parser.parse_args().sections or list(known)
    if unknown := set(chosen) - set(known):
        parser.error(f"no section is called {min(unknown)}; choose from {', '.join(known)}")
    if "QGOSSIP" not in os.environ:
        parser.error("set QGOSSIP to the path of the qgossip binary")
    versions = ", ".join(f"{name} {version(name)}" for name in peers)
    print(f"{qgossip('--version').output.decode().strip()}, {versions}; {hardware()}.")
    for name in chosen:
        print(f"\n{known[name].__doc__}\n")
        for number, row in enumerate(known[name]()):
            print(f"| {' | '.join(row)} |" + ("" if number else "\n" + "|---" * len(row) + "|"), flush=True)
