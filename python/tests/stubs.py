"""Stand-ins for the vendors' services, under their real SDKs, that fail where a test says."""

import json
from datetime import UTC, datetime
from types import SimpleNamespace

from braket.aws import AwsDevice
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from qiskit_aer.primitives import SamplerV2 as AerSampler
from qiskit_ibm_runtime import SamplerV2
from qiskit_ibm_runtime.fake_provider import FakeManilaV2


class Service:
    """Counts what it is sent. `before` and `after` are raised once, either side of the moment that a job comes to exist."""

    def __init__(self):
        self.sent = []
        self.before = self.after = self.on_result = None
        self.searchable = True

    def fail(self, point):
        if error := getattr(self, point):
            setattr(self, point, None)
            raise error

    def accept(self, job):
        self.fail("before")
        self.sent.append(job)
        self.fail("after")
        return job


class IBMJob:
    def __init__(self, service, backend, circuits, shots, options):
        self.service, self.backend, self.circuits, self.shots, self.options = service, backend, circuits, shots, options
        self.id, self.state = f"job-{len(service.sent)}", service.state

    def job_id(self):
        return self.id

    def status(self):
        return self.state

    def error_message(self):
        return "the fridge is warm"

    def result(self):
        self.service.fail("on_result")
        return AerSampler(seed=1).run(self.circuits, shots=self.shots).result()

    def metrics(self):
        return {"timestamps": {"running": "2026-12-01T10:00:00Z"}}

    def properties(self):
        return self.backend.properties()


class IBMService(Service):
    state = "DONE"

    def jobs(self, job_tags, descending):
        return [job for job in self.sent if self.searchable and job_tags[0] in job.options.environment.job_tags]

    def job(self, job_id):
        return next(job for job in self.sent if job.id == job_id)


class Manila(FakeManilaV2):
    """A fake backend that has a service, as a real one does."""

    def __init__(self, monkeypatch):
        super().__init__()
        self.service, self.dead_link = IBMService(), None

        def run(sampler, circuits, shots):
            return self.service.accept(IBMJob(self.service, self, circuits, shots, sampler.options))

        monkeypatch.setattr(SamplerV2, "run", run)

    def properties(self, refresh=False):
        properties = super().properties()
        for gate in properties.gates:
            if refresh and set(gate.qubits) == self.dead_link:
                gate.parameters[0].value = 1
        return properties


def capabilities(dead_qubit=None):
    """Those of a line of four IQM qubits."""

    def fidelity(name, value):
        return {"fidelityType": {"name": name}, "fidelity": value}

    def header(name):
        return {"braketSchemaHeader": {"name": f"braket.device_schema.{name}", "version": "1"}}

    decay = {"value": 1e-3, "unit": "S"}
    qubits = {
        str(q): {
            "T1": decay,
            "T2": decay,
            "oneQubitFidelity": [
                fidelity("RANDOMIZED_BENCHMARKING", 0.9995),
                fidelity("READOUT", 0.4 if q == dead_qubit else 0.98),
            ],
        }
        for q in range(1, 5)
    }
    link = {"twoQubitGateFidelity": [{"gateName": "CZ"} | fidelity("INTERLEAVED_RANDOMIZED_BENCHMARKING", 0.995)]}
    action = {"version": ["1.0"], "actionType": "braket.ir.openqasm.program", "supportedOperations": ["cz", "prx"]}
    graph = {"1": ["2"], "2": ["1", "3"], "3": ["2", "4"], "4": ["3"]}
    return json.dumps(
        header("iqm.iqm_device_capabilities")
        | {
            "service": {"executionWindows": [], "shotsRange": [1, 20000]},
            "action": {action["actionType"]: action | {"supportedResultTypes": [{"name": "Probability"}]}},
            "deviceParameters": {},
            "paradigm": {
                "qubitCount": 4,
                "nativeGateSet": ["cz", "prx", "cc_prx", "measure_ff"],
                "connectivity": {"fullyConnected": False, "connectivityGraph": graph},
            },
            "standardized": header("standardized_gate_model_qpu_device_properties")
            | {"oneQubitProperties": qubits, "twoQubitProperties": {f"{q}-{q + 1}": link for q in range(1, 4)}},
        }
    )


class AwsSession(Service):
    region = "eu-north-1"
    state = "COMPLETED"
    dead_qubit = None

    def device(self, name="Beryl"):
        return AwsDevice(f"arn:aws:braket:{self.region}::device/qpu/iqm/{name}", aws_session=self)

    def get_device(self, arn):
        return {"deviceName": arn.rpartition("/")[2], "deviceType": "QPU", "deviceCapabilities": capabilities(self.dead_qubit)}

    def default_bucket(self):
        return "bucket"

    def create_quantum_task(self, **request):
        return self.accept(request | {"quantumTaskArn": f"task-{len(self.sent)}", "status": self.state})["quantumTaskArn"]

    def _task(self, arn):
        return next(task for task in self.sent if task["quantumTaskArn"] == arn)

    def get_quantum_task(self, arn):
        found = {"outputS3Bucket": "bucket", "outputS3Directory": arn, "createdAt": datetime(2026, 12, 1, tzinfo=UTC)}
        found["actionMetadata"] = {"actionType": "braket.ir.openqasm.program"}
        return found | {"quantumTaskArn": arn, "status": self._task(arn)["status"], "failureReason": "the fridge is warm"}

    def retrieve_s3_object_body(self, bucket, key):
        self.fail("on_result")
        task = self._task(key.partition("/")[0])
        action = json.loads(task["action"])
        result = LocalSimulator().run(Program(source=action["source"]), shots=task["shots"]).result()
        shots = {"measurements": result.measurements.tolist(), "measuredQubits": result.measured_qubits}
        return json.dumps(shots | {"taskMetadata": {"shots": task["shots"]}, "additionalMetadata": {"action": action}})

    @property
    def braket_client(self):
        pages = [{"quantumTasks": [task]} for task in self.sent if self.searchable]
        return SimpleNamespace(get_paginator=lambda name: SimpleNamespace(paginate=lambda filters: pages))
