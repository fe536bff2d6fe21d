"""A function for each command. Keyword arguments are the command's flags, with _ for -."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ._call import Call, File, Protocol
from ._circuit import Circuit, text_of
from ._counts import counts_text
from ._results import Check, Ideal, Plan, Proof, Record, Run, Simulation

_Result = TypeVar("_Result", bound=Record)


def run(protocol: Protocol, **flags: Any) -> Run:
    """Compile, prove, simulate and compare with the ideal channel. `state=True` adds the density matrix as `state`."""
    call = _started("run", protocol, flags)
    return _with_state(Run(call.run(), call), call, flags)


def ideal(protocol: Protocol, **flags: Any) -> Ideal:
    """Apply the ideal channel alone."""
    call = _started("ideal", protocol, flags)
    return _with_state(Ideal(call.run(), call), call, flags)


def plan(protocol: Protocol, **flags: Any) -> Plan:
    """Find the rate of convergence, the steps needed and the best weights."""
    call = _started("plan", protocol, flags)
    return Plan(call.run(), call)


def compile(protocol: Protocol, **flags: Any) -> Circuit:
    """Make the protocol's circuit. `device` is a name, a path, a Qiskit backend or a Braket device."""
    if flags.get("output") == "-":
        del flags["output"]
    values = _started("compile", protocol, flags).run()
    if flags.get("output") is not None:
        values["qasm"] = Path(flags["output"]).read_text(encoding="utf-8")
    return Circuit(values)


def verify(protocol: Protocol, circuit: Any, **flags: Any) -> Proof:
    """Decide whether a circuit is the protocol's channel. It is a path, OpenQASM, or a circuit of qgossip, Qiskit or Braket."""
    call = _started("verify", protocol, flags)
    call.argument(_circuit_file(call, circuit, "circuit"))
    return Proof(call.run())


def simulate(circuit: Any, **flags: Any) -> Simulation:
    """Simulate any circuit that `verify` takes."""
    call = _started("simulate", None, flags)
    call.argument(_circuit_file(call, circuit, "circuit"))
    return _with_state(Simulation(call.run()), call, flags)


def check(protocol: Protocol, counts: Any, *, circuit: Any = None, **flags: Any) -> Check:
    """Test counts: a path, a dict, or a result of Qiskit, Braket or `simulate`. For several bases, give {"x": ..., "z": ...}."""
    call = _started("check", protocol, flags)
    for prefix, one in _by_basis(counts).items():
        is_path = isinstance(one, str | os.PathLike)
        call.argument(prefix + os.fspath(one if is_path else call.scratch(f"counts{prefix[:1]}.json", counts_text(one))))
    for prefix, one in _by_basis(circuit).items():
        if one is not None:
            call.flag("circuit", prefix + os.fspath(_circuit_file(call, one, f"circuit{prefix[:1]}")))
    return Check(call.run(), call)


def describe_device(device: Any) -> Record:
    """Return what qgossip reads in a device, as `qgossip devices NAME` does."""
    call = Call("devices")
    call.argument(call.device(device))
    return Record(call.run())


def _started(command: str, protocol: Protocol | None, flags: Mapping[str, Any]) -> Call:
    call = Call(command)
    if protocol is not None:
        call.protocol(protocol)
    state = flags.get("state")
    call.flags({**flags, "state": call.scratch("state.npy") if state is True else state or None})
    return call


def _with_state(result: _Result, call: Call, flags: Mapping[str, Any]) -> _Result:
    if flags.get("state") is True:
        path = call.scratch("state.npy")
        result.__dict__["state"] = np.load(path)
        path.unlink()
    return result


def _circuit_file(call: Call, circuit: Any, name: str) -> File:
    text = text_of(circuit)
    return Path(circuit) if text is None else call.scratch(f"{name}.qasm", text)


def _by_basis(given: Any) -> Mapping[str, Any]:
    if isinstance(given, Mapping) and given and set(given) <= set("xyz"):
        return {f"{basis}=": one for basis, one in given.items()}
    return {"": given}
