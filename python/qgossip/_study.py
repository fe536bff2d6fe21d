"""A study's folder, from its making to its analysis."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, Self

from . import _files, _preflight, _submission
from ._call import Call, File, Protocol
from ._errors import Error, warn
from ._jobs import Job, Ledger
from ._results import Drawable, Record
from ._submission import Submission, sdk_errors

_LOCK_PATIENCE = 2.0
_FIRST_PAUSE, _LONGEST_PAUSE = 1.0, 60.0
_FAILED_POLLS = 3


class Analysis(Drawable):
    """The result of `study analyse`."""

    points: list[Record]
    entanglement: list[Record]
    missing: list[str]
    rehearsal: bool


class Study(Record):
    """An existing study. Its attributes are the keys of study.json."""

    shots: int
    device: str
    circuits: list[Record]

    def __init__(self, folder: File) -> None:
        self.folder = Path(folder).absolute()
        call = Call("study", "show")
        call.argument(self.folder)
        super().__init__(call.run())
        self._ledger = Ledger(self.folder)
        self._device: Any = None

    @classmethod
    def create(cls, protocol: Protocol, *, device: Any, out: File, **flags: Any) -> Self:
        """Write a new folder of proved circuits, as `qgossip study new` does."""
        call = Call("study", "new")
        call.protocol(protocol)
        call.flags({"device": device, "out": out, **flags})
        call.run()
        return cls(out)

    def rehearse(self, **flags: Any) -> Record:
        """Fill rehearsal/ from the noise model."""
        return Record(self._call("rehearse", flags).run())

    def analyse(self, **flags: Any) -> Analysis:
        """Calibrate the results that are there, or with `rehearsal=True` the rehearsal's."""
        call = self._call("analyse", flags)
        return Analysis(call.run(), call)

    analyze = analyse

    def _call(self, command: str, flags: Mapping[str, Any]) -> Call:
        call = Call("study", command)
        call.argument(self.folder)
        call.flags(flags)
        return call

    @property
    def jobs(self) -> list[Job]:
        """The jobs as they are recorded now."""
        return self._ledger.read()

    @property
    def missing(self) -> list[str]:
        """The names of the circuits without a result."""
        return [c.name for c in self.circuits if not _submission.result_path(self.folder, c.name).exists()]

    def submit(
        self,
        device: Any,
        *,
        options: Mapping[str, Any] | None = None,
        dry_run: bool = False,
        resend: Sequence[int] = (),
        same_as: str | None = None,
        confirm: Callable[[list[Job]], bool] | None = None,
    ) -> list[Job]:
        """Send the circuits that were never sent, and return their jobs. On a real device this is charged, and does not ask.

        `options` go to IBM's sampler or to Braket's `run`. `dry_run` applies every check, and sends and writes nothing.
        `resend` names failed or unknown jobs by number, and sends only those. `same_as` repeats the study's name for the
        device, where that is only a file's name. `confirm` is shown the jobs, and stops them by returning False.
        """
        options = dict(options or {})
        work = self._submission(device)
        with nullcontext() if dry_run else _files.locked(self._ledger.folder / "lock", _LOCK_PATIENCE):
            _preflight.require_same_device(self.jobs, work.vendor)
            for error in [] if dry_run else work.catch_up():
                warn(error.message)
            if jobs := work.plan(resend, options):
                _preflight.compare_options(self.jobs, jobs[0])
                with sdk_errors(f"cannot read the calibration of {device.name}"):
                    calibration = _preflight.check_device(self._values, work.vendor, same_as)
                senders = [work.prepare(job, options) for job in jobs]
                if dry_run:
                    return jobs
                if confirm is not None and not confirm(jobs):
                    return []
                if work.vendor.simulated:
                    warn(f"{device.name} is a simulator: its counts fill results/, so this study can then go to no device")
                self._device = device
                for job, send in zip(jobs, senders, strict=True):
                    work.send(job, send, calibration)
        self._device = device
        return jobs

    def collect(self, device: Any = None, *, wait: bool = True, timeout: float | None = None) -> list[Job]:
        """Save the results of the jobs that were sent, waiting for them, and return every job. It sends nothing.

        Without `device`, it takes that of `submit`, or else reaches the recorded one through the SDK's saved account.
        Once all that can be saved is saved, a job that failed or is unknown raises an Error with the kind "job".
        """
        deadline, pause, failed_polls = None if timeout is None else time.monotonic() + timeout, _FIRST_PAUSE, 0
        work = None
        while open_jobs := [job for job in self.jobs if _submission.is_open(self.folder, job)]:
            work = work or self._submission(device or self._device or self._connect(open_jobs[-1]))
            with _files.locked(self._ledger.folder / "lock", float("inf") if wait and timeout is None else _LOCK_PATIENCE):
                _preflight.require_same_device(self.jobs, work.vendor)
                errors = work.catch_up()
            failed_polls = failed_polls + 1 if errors else 0
            out_of_time = not wait or (deadline is not None and time.monotonic() >= deadline)
            if errors and (out_of_time or failed_polls >= _FAILED_POLLS):
                raise errors[0]
            if out_of_time or not (errors or any(job.state == "sent" for job in self.jobs)):
                break
            time.sleep(pause if deadline is None else max(0, min(pause, deadline - time.monotonic())))
            pause = min(1.5 * pause, _LONGEST_PAUSE)
        if troubled := self._troubled():
            raise Error("; ".join(map(_submission.trouble, troubled)), kind="job", hint=_submission.advice(troubled[0]))
        return self.jobs

    def _troubled(self) -> list[Job]:
        """The failed and unknown jobs that no later one has taken over from."""
        jobs, missing = self.jobs, self.missing
        latest = {name: job.number for job in jobs for name in job.circuits}
        queued = {name for job in jobs if job.state == "sent" for name in job.circuits}
        needed = {latest[name] for name in missing if name in latest and name not in queued}
        return [job for job in jobs if job.number in needed and job.state in ("failed", "unknown")]

    def _submission(self, device: Any) -> Submission:
        if Study(self.folder)._values != self._values:
            raise Error("another study has been made in this folder", file=str(self.folder), hint="open it again with Study")
        with sdk_errors("cannot read the device"):
            return Submission(self.folder, self._values, _submission.vendor_of(device))

    def _connect(self, job: Job) -> Any:
        if job.simulated:
            raise Error(f"the simulation of job {job.number} did not end", hint=f"submit again with resend=[{job.number}]")
        return _submission.connect(job.vendor, job.device)
