"""IBM, through qiskit-ibm-runtime."""

import copy
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

import qiskit_ibm_runtime as runtime
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.exceptions import IBMNotAuthorizedError
from qiskit_ibm_runtime.executor_sampler.prepare import prepare as build_program
from qiskit_ibm_runtime.utils.validations import validate_isa_circuits

from ._circuit import to_qiskit
from ._counts import ibm_result
from ._errors import Error
from ._jobs import Job
from ._secrets import describe
from ._vendor import Download, Program, Status, Vendor, is_client_error

_JOBS_A_MINUTE = 5
_LOCAL_PACKAGES = ("qiskit.providers.fake_provider", "qiskit.providers.basic_provider", "qiskit_aer", fake_provider.__name__)


def connect(name: str) -> Any:
    """Return the backend of this name. Only a name that does not start with fake_ uses the saved account."""
    if not name.startswith("fake_"):
        return runtime.QiskitRuntimeService().backend(name)
    for backend in vars(fake_provider).values():
        if getattr(backend, "backend_name", None) == name:
            return backend()
    raise Error(f"qiskit-ibm-runtime has no backend {name!r}", hint="try fake_kingston or fake_fez")


class IBM(Vendor):
    vendor = "ibm"
    dialects = ("qasm3", "qasm2")
    may_duplicate = True

    def __init__(self, backend: Any) -> None:
        self.device, self.name = backend, backend.name
        self.simulated = not isinstance(backend, runtime.IBMBackend)
        # The sampler would simulate another provider's device, and its counts would pass for that device's.
        if self.simulated and not any(kind.__module__.startswith(_LOCAL_PACKAGES) for kind in type(backend).__mro__):
            raise Error(f"{backend.name} is neither one of IBM's backends nor one of Qiskit's simulators")
        self.has_calibration = backend.target.build_coupling_map() is not None
        self.has_name = not self.simulated or not self.name.startswith("aer_simulator")

    def group(self, entries: list[Mapping[str, Any]], manifest: Mapping[str, Any]) -> list[list[Mapping[str, Any]]]:
        limits = manifest["job_limits"]

        def fits(job: list[Mapping[str, Any]]) -> bool:
            used = {"shots": len(job) * manifest["shots"], "broadcasts": sum(entry["broadcasts"] for entry in job)}
            return all(not limits[name] or count <= limits[name] for name, count in used.items())

        jobs: list[list[Mapping[str, Any]]] = []
        # References calibrate best when they run beside their experiment.
        for _, together in groupby(entries, lambda entry: (entry["steps"], entry["basis"])):
            point = list(together)
            for part in [point] if fits(point) else [[entry] for entry in point]:
                if jobs and fits(jobs[-1] + part):
                    jobs[-1] += part
                else:
                    jobs.append(part)
        return jobs

    def prepare(self, job: Job, programs: list[Program], options: Mapping[str, Any]) -> Callable[[], Any]:
        circuits = [to_qiskit(program.text, "qasm2" if "OPENQASM 2" in program.text[:20] else "qasm3") for program in programs]
        for circuit, program in zip(circuits, programs, strict=True):
            circuit.name = program.entry["name"]
        options = copy.deepcopy(dict(options))
        environment = options.setdefault("environment", {})
        environment["job_tags"] = [*environment.get("job_tags", []), job.tag]
        sampler = runtime.SamplerV2(mode=self.device, options=options)
        if sampler.options.execution.meas_type != "classified":
            raise Error("a study needs bits, which only the meas_type classified gives", hint="leave it out of the options")
        if sampler.options.environment.private:
            raise Error("a private job's result can be read once, so a crash would lose it", hint="leave it out of the options")
        # The sampler's own dry_run would create a job on the service, so this is what it does before it sends.
        validate_isa_circuits(circuits, self.device.target)
        build_program(circuits, sampler.options, job.shots, backend=self.device)
        if not self.simulated:
            for circuit in circuits:
                self.device.check_faulty(circuit)
        return lambda: sampler.run(circuits, shots=job.shots)

    def pause_before_sending(self, earlier: list[Job]) -> float:
        if self.simulated or len(earlier) < _JOBS_A_MINUTE:
            return 0
        # A job is recorded before it is sent, so the next one's record bounds the time at which it arrived.
        arrived = earlier[1 - _JOBS_A_MINUTE].recorded_at
        passed = (datetime.now(UTC) - datetime.fromisoformat(arrived)).total_seconds() if arrived else 0
        return max(0, 62 - max(0, passed))

    def rejected(self, error: Exception) -> bool:
        statuses = [getattr(cause, "status_code", None) for cause in (error, error.__context__)]
        return isinstance(error, IBMNotAuthorizedError) or any(map(is_client_error, statuses))

    def find(self, job: Job) -> list[Any]:
        # Without an instance, the service searches whichever one it used last.
        tasks = self.device.service.jobs(job_tags=[job.tag], descending=False, instance=getattr(self.device, "_instance", None))
        return [task for task in tasks if job.tag in (task.tags or [])]

    def task(self, job: Job) -> Any:
        return self.device.service.job(job.id)

    def id(self, task: Any) -> str:
        return str(task.job_id())

    def status(self, task: Any) -> Status:
        if self.simulated:
            try:
                task.result()
            except Exception as error:
                return Status("failed", describe(error))
            return Status("done")
        state = task.status()
        if state in ("ERROR", "CANCELLED"):
            return Status("failed", task.error_message() or state.lower())
        return Status("done" if state == "DONE" else "sent")

    def download(self, task: Any) -> Download:
        result, details, calibration = task.result(), {}, None
        if result is None:
            raise RuntimeError("the service gave an empty result")
        # The result must be saved even if the service has lost these.
        with suppress(Exception):
            details = task.metrics()
        with suppress(Exception):
            calibration = task.properties().to_dict()

        def split(entry: Mapping[str, Any], place: int) -> str:
            bits = result[place].data["c"]
            counts = dict(sorted((outcome[::-1], count) for outcome, count in bits.get_counts().items()))
            origin = {"circuit": entry["name"], "sha256": entry["sha256"], "job": self.id(task)}
            return json.dumps(origin | {"bit_order": "left", "shots": bits.num_shots, "counts": counts}) + "\n"

        return Download(ibm_result(result), split, details, calibration)
