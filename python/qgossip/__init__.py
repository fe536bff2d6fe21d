"""Compile, simulate and prove quantum gossip, and run it on a device.

Each function calls the qgossip binary. Keyword arguments are its flags, and a result's attributes are its JSON keys.
"""

from ._binary import binary
from ._circuit import Circuit
from ._commands import check, compile, describe_device, ideal, plan, run, simulate, verify
from ._errors import Error, QgossipWarning
from ._jobs import Job
from ._results import Check, Ideal, Plan, Proof, Record, Run, Simulation
from ._study import Analysis, Study

__all__ = [
    "Analysis",
    "Check",
    "Circuit",
    "Error",
    "Ideal",
    "Job",
    "Plan",
    "Proof",
    "QgossipWarning",
    "Record",
    "Run",
    "Simulation",
    "Study",
    "binary",
    "check",
    "compile",
    "describe_device",
    "ideal",
    "plan",
    "run",
    "simulate",
    "verify",
]


def __getattr__(name: str) -> str:
    if name == "__version__":
        from ._binary import release

        return release()
    raise AttributeError(f"module 'qgossip' has no attribute {name!r}")
