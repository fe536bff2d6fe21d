"""Saves the calibration of a Qiskit backend or a Braket device as the vendor's files, which the binary reads."""

import re
from pathlib import Path
from typing import Any

from ._encoding import to_json
from ._errors import Error


def is_qiskit(device: Any) -> bool:
    return hasattr(device, "target") and hasattr(device, "num_qubits")


def is_braket(device: Any) -> bool:
    return not is_qiskit(device) and hasattr(type(device), "properties") and hasattr(device, "run_batch")


def calibration(device: Any) -> dict[str, Any]:
    """Read the device now, and return the content of each of its files by the file's name."""
    if not is_qiskit(device) and not is_braket(device):
        raise Error(f"a {type(device).__name__} is no device", hint="give a name, a path, a Qiskit backend or a Braket device")
    name = re.sub(r"[^\w-]+", "-", str(device.name))
    if is_braket(device):
        if hasattr(device, "refresh_metadata"):
            device.refresh_metadata()
        # The capabilities do not name their device, so they go as "aws braket get-device" gives them.
        return {f"{name}.json": {"deviceName": device.name, "deviceCapabilities": device.properties.json()}}
    if hasattr(device, "check_faulty"):
        # IBM's backends keep the first calibration that they fetched. A fake one has no service to ask.
        properties = device.properties(refresh=True) if hasattr(device, "service") else device.properties()
        if properties is not None:
            return {f"conf_{name}.json": device.configuration().to_dict(), f"props_{name}.json": properties.to_dict()}
    return dict(zip((f"conf_{name}.json", f"props_{name}.json"), _from_target(device), strict=True))


def save(files: dict[str, Any], folder: Path) -> Path:
    """Write a calibration into a new folder, and return the path to give as --device."""
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_text(to_json(content), encoding="utf-8")
    return folder if len(files) > 1 else folder / next(iter(files))


def _from_target(backend: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """Describe any Qiskit backend as IBM would."""
    target = backend.target
    links = target.build_coupling_map()
    if links is None:
        raise Error(
            f"{backend.name} is not a chip: it lists no links", hint="leave out the device, or name one such as 'all-to-all-20'"
        )

    def figures(**values: tuple[float | None, str]) -> list[dict[str, Any]]:
        return [{"name": name, "value": value, "unit": unit} for name, (value, unit) in values.items() if value is not None]

    decays = target.qubit_properties or [None] * target.num_qubits
    qubits = [figures(T1=(decay.t1, "s"), T2=(decay.t2, "s")) if decay else [] for decay in decays]
    gates, listed = [], []
    for name in sorted(target.operation_names):
        placed = {on: known for on, known in target[name].items() if on is not None}
        listed.append({"name": name, "coupling_map": list(placed)})
        for on, known in placed.items():
            if known is not None and name == "measure":
                qubits[on[0]] += figures(readout_error=(known.error, ""), readout_length=(known.duration, "s"))
            elif known is not None:
                parameters = figures(gate_error=(known.error, ""), gate_length=(known.duration, "s"))
                gates.append({"gate": name, "qubits": on, "parameters": parameters})
    names = sorted(target.operation_names)
    configuration = {
        "backend_name": backend.name,
        "n_qubits": target.num_qubits,
        "basis_gates": names,
        "supported_instructions": names,
        "coupling_map": list(links.get_edges()),
        "gates": listed,
    }
    return configuration, {"backend_name": backend.name, "qubits": qubits, "gates": gates}
