"""Amazon Braket, through its SDK."""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from typing import Any

from braket.aws import AwsDevice, AwsQuantumTask
from braket.devices import LocalSimulator
from braket.emulation import Emulator
from braket.emulation.local_emulator import LocalEmulator
from braket.ir.openqasm import Program as OpenQASM

from ._circuit import feedback_allowed, to_braket, uses_feedback
from ._counts import braket_result
from ._encoding import to_json
from ._errors import Error, warn
from ._jobs import Job
from ._secrets import describe
from ._vendor import Download, Program, Status, Vendor, is_client_error

_TAG = "qgossip"
# The SDK sends a task first, and only then warns of an option that it does not know.
_OPTIONS = ("device_parameters", "experimental_capabilities", "reservation_arn", "s3_destination_folder", "tags")


def connect(name: str) -> Any:
    """Return the device of this ARN, or for "local" the SDK's simulator, which needs no account."""
    if name == "local":
        return LocalSimulator()
    if not name.startswith("arn:"):
        raise Error(f"{name!r} is not a device's ARN", hint="give arn:aws:braket:…, or local for the SDK's simulator")
    return AwsDevice(name)


class Braket(Vendor):
    vendor = "braket"
    dialects = ("braket",)

    def __init__(self, device: Any) -> None:
        self.device = device
        self.simulated = isinstance(device, LocalSimulator | Emulator)
        self.name = device.name if self.simulated else device.arn
        self.has_name = not self.simulated
        try:
            self.has_calibration = not isinstance(device, LocalSimulator) and device.properties is not None
        except (AttributeError, NotImplementedError):
            self.has_calibration = False  # an emulator made from JSON does not keep it
        self._judge = device if isinstance(device, Emulator) else None
        self._sources: dict[str, str] = {}

    def group(self, entries: list[Mapping[str, Any]], manifest: Mapping[str, Any]) -> list[list[Mapping[str, Any]]]:
        return [[entry] for entry in entries]

    def prepare(self, job: Job, programs: list[Program], options: Mapping[str, Any]) -> Callable[[], Any]:
        (text,) = (program.text for program in programs)
        if unknown := set(options) - set(_OPTIONS):
            raise Error(f"a study's task has no option {', '.join(sorted(unknown))}", hint=f"it has {', '.join(_OPTIONS)}")
        if isinstance(place := options.get("s3_destination_folder", ("", "")), str) or len(place) != 2:
            raise Error("s3_destination_folder is a bucket and a folder", hint='write ["bucket", "folder"]')
        self._validate(job, text)
        if not self.simulated:
            more = {**options, "tags": {**options.get("tags", {}), _TAG: job.tag}}
            if uses_feedback(text):
                more["experimental_capabilities"] = "ALL"
            return lambda: self.device.run(OpenQASM(source=text), shots=job.shots, **more)

        def simulate() -> Any:
            with feedback_allowed(text):
                # The emulator takes only the SDK's own circuits.
                program = to_braket(text, "braket") if isinstance(self.device, Emulator) else OpenQASM(source=text)
                task = self.device.run(program, shots=job.shots)
            self._sources[task.id] = text
            return task

        return simulate

    def _validate(self, job: Job, text: str) -> None:
        if (
            self.has_calibration
            and (shots := self.device.properties.service.shotsRange)
            and not shots[0] <= job.shots <= shots[1]
        ):
            raise Error(f"{self.device.name} takes {shots[0]} to {shots[1]} shots, and the study has {job.shots}")
        if self._judge is None and self.has_calibration:
            try:
                self._judge = LocalEmulator.from_device_properties(self.device.properties)
            except (ValueError, TypeError, KeyError) as error:
                warn(f"Braket's emulator cannot describe {self.device.name}, so its checks are left out: {describe(error)}")
        if self._judge is not None:
            with feedback_allowed(text):
                self._judge.validate(to_braket(text, "braket"))

    def rejected(self, error: Exception) -> bool:
        response = getattr(error, "response", None)
        return isinstance(response, Mapping) and is_client_error(response.get("ResponseMetadata", {}).get("HTTPStatusCode"))

    def find(self, job: Job) -> list[Any]:
        # The service cannot search by tag, but it lists each task's tags. A day allows for a wrong clock.
        since = datetime.fromisoformat(job.recorded_at or "2020-01-01T00:00:00+00:00") - timedelta(days=1)
        filters = [
            {"name": "deviceArn", "operator": "EQUAL", "values": [job.device]},
            {"name": "createdAt", "operator": "GT", "values": [since.strftime("%Y-%m-%dT%H:%M:%SZ")]},
        ]
        pages = self.device.aws_session.braket_client.get_paginator("search_quantum_tasks").paginate(filters=filters)
        tasks = (task for page in pages for task in page["quantumTasks"])
        return [self._task(task["quantumTaskArn"]) for task in tasks if task.get("tags", {}).get(_TAG) == job.tag]

    def task(self, job: Job) -> Any:
        return self._task(job.id)

    def _task(self, arn: str | None) -> Any:
        return AwsQuantumTask(arn, aws_session=self.device.aws_session, quiet=True)

    def id(self, task: Any) -> str:
        return str(task.id)

    def status(self, task: Any) -> Status:
        state = task.state()
        if state in ("FAILED", "CANCELLED"):
            return Status("failed", task.metadata().get("failureReason") or state.lower())
        return Status("done" if state == "COMPLETED" else "sent")

    def download(self, task: Any) -> Download:
        if self.simulated:
            result, details = braket_result(task.result()), {}
            # The emulator reports its own rewriting of the program, with noise in it.
            result["additionalMetadata"]["action"]["source"] = self._sources[task.id]
            raw = to_json(result)
        else:
            details = {key: value for key, value in task.metadata().items() if key != "ResponseMetadata"}
            key = f"{details['outputS3Directory']}/{AwsQuantumTask.RESULTS_FILENAME}"
            raw = self.device.aws_session.retrieve_s3_object_body(details["outputS3Bucket"], key)
        return Download(raw, lambda entry, place: raw, details)
