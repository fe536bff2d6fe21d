"""What must hold before anything is paid for."""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _devices
from ._call import Call
from ._encoding import to_json
from ._errors import Error, warn
from ._jobs import Job
from ._vendor import Program, Vendor

_NEW_STUDY = "make a new study for the device as it is now"
_IBM_NAME = re.compile(r"(ibmq?|fake)_[a-z]+")


def proved_program(folder: Path, entry: Mapping[str, Any]) -> Program:
    path = folder / entry["file"]
    try:
        text = path.read_bytes().replace(b"\r\n", b"\n")
    except OSError as error:
        raise Error(f"cannot read the circuit: {error.strerror}", file=str(path)) from None
    if hashlib.sha256(text).hexdigest() != entry["sha256"]:
        raise Error("this is not the text that was proved", file=str(path), hint="restore it, or make a new study")
    return Program(entry, text.decode())


def require_same_device(jobs: list[Job], vendor: Vendor) -> None:
    for job in jobs:
        if job.state != "failed" and (job.vendor, job.device) != (vendor.vendor, vendor.name):
            raise Error(
                f"job {job.number} of this study went to {job.device}, not {vendor.name}", hint="make a study for each device"
            )


def compare_options(earlier: list[Job], job: Job) -> None:
    """A run that goes on after a crash may forget them, and references calibrate only what ran as they did."""
    before = next((other for other in reversed(earlier) if other.state != "failed"), earlier[-1] if earlier else None)
    if before is None or before.options == json.loads(to_json(job.options)):
        return
    difference = f"job {before.number} had the options {to_json(before.options)}, and job {job.number} has {to_json(job.options)}"
    if not job.options and before.state != "failed":
        raise Error(difference, hint="give them again")
    warn(difference)


def check_device(manifest: Mapping[str, Any], vendor: Vendor, same_as: str | None) -> dict[str, Any] | None:
    """Refuse another device, or one that has lost a part in use. Return its calibration, if it has one."""
    wanted, name = manifest["device"], vendor.device.name
    if manifest["format"] not in vendor.dialects:
        raise Error(
            f"the study is for {wanted}, in the {manifest['format']} dialect, which {name} does not take", hint=_NEW_STUDY
        )
    calibration = _devices.calibration(vendor.device) if vendor.has_calibration else None
    described = _described(calibration) if calibration else None
    names = [name, described["name"]] if described else [name]
    if vendor.has_name and not any(_names(wanted, one) for one in names):
        if _IBM_NAME.fullmatch(wanted):
            raise Error(f"the study is for {wanted}, not {name}", hint=f"send it there, or make a new study for {name}")
        if same_as != wanted:
            raise Error(
                f"the study is for {wanted}, not {name}",
                hint=f"{_NEW_STUDY}; or if {wanted} is only the name of its file, say so with --same-as (same_as in Python)",
            )
    if described:
        _require_alive(manifest, described, name)
    return calibration


def _described(calibration: dict[str, Any]) -> dict[str, Any]:
    call = Call("devices")
    call.argument(_devices.save(calibration, call.scratch("device")))
    return call.quietly()


def _names(title: str, name: str) -> bool:
    """A file gives its device a title such as iqm-garnet or ibm_fez_calibrations_2026, which holds the name."""

    def words(text: str) -> str:
        return " ".join(["", *re.findall(r"[a-z]+|\d+", text.lower()), ""])

    return words(name) in words(title)


def _require_alive(manifest: Mapping[str, Any], described: Mapping[str, Any], name: str) -> None:
    qubits = {qubit["qubit"] for qubit in described["qubits"]}
    links = {tuple(link["qubits"]) for link in described["links"]}
    lost = [f"qubit {q}" for q in manifest["qubits"] if q not in qubits]
    lost += [f"link {j}-{k}" for j, k in manifest["links"] if (j, k) not in links and {j, k} <= qubits]
    if lost:
        shown = ", ".join(lost[:8]) + (", …" if len(lost) > 8 else "")
        raise Error(f"the study uses what is dead or missing on {name}: {shown}", hint=_NEW_STUDY)
