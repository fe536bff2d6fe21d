"""Stand-ins for the vendors' services, under their real SDKs, that fail where a test says."""

import json
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

from braket.aws import AwsDevice
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from ibm_quantum_schemas.common import CompressedTensorModel
from ibm_quantum_schemas.executor import version_2_0 as schema
from qiskit_aer.primitives import SamplerV2 as AerSampler
from qiskit_ibm_runtime import IBMBackend, QiskitRuntimeService, RuntimeEncoder
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from qiskit_ibm_runtime.quantum_program.converters.converters_2_0 import quantum_program_from_2_0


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


class IBMApi(Service):
    """What the SDK's HTTP client returns. The service, backend, sampler and decoders above it are the SDK's own."""

    state = "Completed"
    dead_link = None
    _instance = "instance"

    def device(self):
        # The service's constructor logs in, so it is left out.
        service = object.__new__(QiskitRuntimeService)
        configuration = FakeManilaV2().configuration()
        configuration.backend_name = "ibmq_manila"
        vars(service).update(
            _channel="ibm_quantum_platform",
            _active_api_client=self,
            _api_clients={self._instance: self},
            _backend_configs={"ibmq_manila": configuration},
            _backend_instance_groups=[],
            _backends_info_per_instance={},
        )
        service.backend = lambda name: IBMBackend(configuration, service, self, self._instance)
        return service.backend("ibmq_manila")

    def cloud_usage(self):
        return {}

    def backend_status(self, name):
        return {"backend_name": name, "backend_version": "1", "operational": True, "pending_jobs": 0, "status_msg": "active"}

    def backend_properties(self, name, **when):
        properties = json.loads(Path(FakeManilaV2.dirname, FakeManilaV2.props_filename).read_text())
        for gate in properties["gates"]:
            if set(gate["qubits"]) == self.dead_link:
                gate["parameters"][0]["value"] = 1
        return properties

    def program_run(self, program_id, backend_name, params, job_tags, **more):
        program, _ = quantum_program_from_2_0(schema.ParamsModel.model_validate_json(json.dumps(params, cls=RuntimeEncoder)))
        job = {"id": f"job-{len(self.sent)}", "backend": backend_name, "program": {"id": program_id}, "tags": job_tags}
        circuits = [item.circuit for item in program.items]
        return self.accept(job | {"status": self.state, "circuits": circuits, "request": params["quantum_program"]})

    def job_get(self, job_id, **more):
        job = next(job for job in self.sent if job["id"] == job_id)
        return job | {"state": {"status": job["status"], "reason": "the fridge is warm"}, "created": "2026-12-01T09:00:00Z"}

    def jobs_get(self, **filters):
        """Ignores the filters, as a service may that does not know one."""
        jobs = self.sent if self.searchable else []
        return {"jobs": jobs, "count": len(jobs)}

    def job_metadata(self, job_id):
        return {"timestamps": {"running": "2026-12-01T10:00:00Z"}}

    def job_results(self, job_id):
        self.fail("on_result")
        job = self.job_get(job_id)
        if job["status"] != "Completed" or job.get("empty"):
            return ""
        request, items = job["request"], []
        for pub in AerSampler(seed=1).run(job["circuits"], shots=request["shots"]).result():
            bits = {name: CompressedTensorModel.from_numpy(array.to_bool_array("little")) for name, array in pub.data.items()}
            items.append(schema.QuantumProgramResultItemModel(results=bits, metadata={}))
        echoed = {key: request[key] for key in ("passthrough_data", "semantic_role")}
        return schema.QuantumProgramResultModel(data=items, metadata={"chunk_timing": []}, **echoed).model_dump_json()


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


def operations(circuit, qubits=None, bits=None):
    """A Qiskit circuit's operations by the numbers of its qubits and bits, whatever its registers."""
    qubit_of = dict(zip(circuit.qubits, qubits or range(circuit.num_qubits), strict=True))
    bit_of = dict(zip(circuit.clbits, bits or range(circuit.num_clbits), strict=True))
    listed = []
    for one in circuit.data:
        on, into = [qubit_of[qubit] for qubit in one.qubits], [bit_of[bit] for bit in one.clbits]
        if one.is_control_flow():
            tested, value = one.operation.condition
            listed.append((bit_of.get(tested, tested), value, [operations(block, on, into) for block in one.operation.blocks]))
        else:
            listed.append((one.name, one.params, on, into))
    return listed
