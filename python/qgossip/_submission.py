"""Sends a study's circuits and collects their results, so that nothing is sent twice and nothing is lost."""

import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import _devices, _files, _preflight
from ._encoding import to_json
from ._errors import Error, missing_extra, warn
from ._jobs import Job, Ledger, now
from ._secrets import describe, hide, hide_keys
from ._vendor import Vendor


def vendor_of(device: Any) -> Vendor:
    if _devices.is_qiskit(device):
        with _extra("ibm"):
            from ._ibm import IBM
        return IBM(device)
    if _devices.is_braket(device):
        from ._braket import Braket

        return Braket(device)
    raise Error(f"cannot send to a {type(device).__name__}", hint="give a Qiskit backend or a Braket device")


def connect(vendor: str, name: str) -> Any:
    with _extra(vendor):
        if vendor == "ibm":
            from ._ibm import connect
        else:
            from ._braket import connect
    with sdk_errors(f"cannot reach {name}"):
        return connect(name)


@contextmanager
def _extra(name: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise missing_extra(name) from None


@contextmanager
def sdk_errors(what: str, hint: str | None = None) -> Iterator[None]:
    """The SDK's own exception is not chained, since a traceback would print it with any credentials."""
    try:
        yield
    except Error:
        raise
    except Exception as error:
        raise Error(f"{what}: {describe(error)}", kind="vendor", hint=hint) from None


class Submission:
    """One study and one device. Its methods need the folder's lock, and read the folder afresh."""

    def __init__(self, folder: Path, manifest: Mapping[str, Any], vendor: Vendor) -> None:
        self.folder, self.manifest, self.vendor = folder, manifest, vendor
        self.ledger = Ledger(folder)
        self.entries: dict[str, Mapping[str, Any]] = {entry["name"]: entry for entry in manifest["circuits"]}

    def plan(self, resend: Sequence[int], options: Mapping[str, Any]) -> list[Job]:
        """Return the jobs for the circuits that were never sent, or else for those of the jobs named."""
        jobs = self.ledger.read()
        tried = {name for job in jobs for name in job.circuits}
        wanted = {name for number in resend for name in _to_resend(number, jobs)} if resend else set(self.entries) - tried
        entries = [
            entry for name, entry in self.entries.items() if name in wanted and not result_path(self.folder, name).exists()
        ]
        return [
            Job(
                number=number,
                circuits=[entry["name"] for entry in group],
                shots=self.manifest["shots"],
                vendor=self.vendor.vendor,
                device=self.vendor.name,
                simulated=self.vendor.simulated,
                tag=f"qgossip-{uuid.uuid4().hex}",
                options=hide_keys(options),
            )
            for number, group in enumerate(self.vendor.group(entries, self.manifest), start=jobs[-1].number + 1 if jobs else 1)
        ]

    def prepare(self, job: Job, options: Mapping[str, Any]) -> Callable[[], Any]:
        programs = [_preflight.proved_program(self.folder, self.entries[name]) for name in job.circuits]
        with sdk_errors(f"the checks of {self.vendor.device.name} refuse job {job.number}, so nothing was sent"):
            return self.vendor.prepare(job, programs, options)

    def send(self, job: Job, send: Callable[[], Any], calibration: dict[str, Any] | None) -> None:
        time.sleep(self.vendor.pause_before_sending(self.ledger.read()))
        job.state, job.recorded_at = "unknown", now()
        if calibration is not None:
            _files.replace(self.ledger.path(job, "-device"), to_json(calibration))
        self.ledger.add(job)
        try:
            task = send()
        except Exception as error:
            failure, refused = describe(error), self.vendor.simulated or self.vendor.rejected(error)
        else:
            job.state, job.id = "sent", self.vendor.id(task)
            self.ledger.update(job)
            if job.simulated:
                with sdk_errors(f"cannot save the simulation of job {job.number}"):
                    self._settle(job, task)  # it would end with this process
            elif self.vendor.may_duplicate:
                self._search(job)
            return
        if job.simulated or not self._recover(job):
            job.state, job.reason = "failed" if refused else "unknown", failure
            self.ledger.update(job)
            raise Error(trouble(job), kind="vendor", hint=advice(job))

    def catch_up(self) -> list[Error]:
        """Look for the jobs that may have been sent, and save the results that are ready. Return what could not be asked."""
        errors = []
        for job in self.ledger.read():
            if job.simulated and job.state in ("unknown", "sent"):
                job.state, job.reason = "failed", "the simulation ended with the process that ran it"
                self.ledger.update(job)
            elif is_open(self.folder, job) and job.device == self.vendor.name and (job.id or self._recover(job)):
                try:
                    with sdk_errors(f"cannot collect job {job.number} ({job.id})", "it is recorded: run this again"):
                        self._settle(job, self.vendor.task(job))
                except Error as error:
                    errors.append(error)  # one job's trouble must not keep the others' results away
        return errors

    def _recover(self, job: Job) -> bool:
        if found := self._search(job):
            job.state, job.id, job.reason = "sent", found[0], None
            self.ledger.update(job)
        return bool(found)

    def _search(self, job: Job) -> list[str]:
        try:
            found = [self.vendor.id(task) for task in self.vendor.find(job)]
        except Exception as error:
            warn(f"cannot search for job {job.number}: {describe(error)}")
            return []
        if len(found) > 1:
            kept = job.id or found[0]
            warn(f"the SDK's retries sent job {job.number} as {', '.join(found)}: {kept} is collected, so cancel the others")
        return found

    def _settle(self, job: Job, task: Any) -> None:
        status = self.vendor.status(task)
        if status.state == "sent":
            return
        if status.state == "done":
            self._save(job, task)
        job.state, job.reason, job.ended_at = status.state, status.reason and hide(status.reason), now()
        self.ledger.update(job)

    def _save(self, job: Job, task: Any) -> None:
        download = self.vendor.download(task)
        _files.create(self.ledger.path(job, "-result"), download.raw)
        if download.calibration is not None:
            _files.create(self.ledger.path(job, "-calibration"), to_json(download.calibration))
        job.details = hide_keys(download.details)
        for place, name in enumerate(job.circuits):
            path, text = result_path(self.folder, name), download.split(self.entries[name], place)
            if not _files.create(path, text) and path.read_bytes() != text.encode():
                warn(f"{path} was there already, and is kept beside {self.ledger.path(job, '-result')}")


def result_path(folder: Path, name: str) -> Path:
    return folder / "results" / f"{name}.json"


def is_open(folder: Path, job: Job) -> bool:
    """Tell whether the service may have a result of this job that the folder lacks."""
    if job.state == "done":
        return not job.simulated and not all(result_path(folder, name).exists() for name in job.circuits)
    return job.state in ("sent", "unknown") or job.unanswered


def _to_resend(number: int, jobs: list[Job]) -> list[str]:
    """Return the job's circuits, less those that the vendor has or that a later job has taken over."""
    job = next((job for job in jobs if job.number == number), None)
    if job is None:
        raise Error(f"this study has no job {number}")
    holders = [other for other in jobs if other.state in ("sent", "done") or other.number > number]
    held = {name: other for other in holders for name in other.circuits}
    free = [name for name in job.circuits if name not in held]
    if not free:
        holder = held[job.circuits[0]]
        reason = f"the vendor has it, as {job.id}" if holder is job else f"job {holder.number} has its circuits"
        warn(f"job {number} is not sent again: {reason}")
    return free


def trouble(job: Job) -> str:
    named = f"job {job.number}" + (f" ({job.id})" if job.id else "")
    if job.state == "failed":
        return f"{named} failed: {job.reason}"
    return f"it is unknown whether {named} was sent" + (f": {job.reason}" if job.reason else "")


def advice(job: Job) -> str:
    again = f"send it again with --resend {job.number} (resend=[{job.number}] in Python)"
    return again if job.state == "failed" else f"look for the tag {job.tag} in your account; if no job has it, {again}"
