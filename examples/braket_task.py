"""Run a compiled circuit on Amazon Braket, and save the result for `qgossip check`.

    qgossip init first.yaml
    qgossip compile first.yaml --device iqm -o first.qasm
    python examples/braket_task.py first.qasm result.json
    qgossip check first.yaml result.json

By default the task runs on the SDK's local simulator. With --device it uses your AWS
account, which is charged, and the circuit must be compiled for that device's capabilities.
"""

import argparse
import json
from pathlib import Path

from braket.aws import AwsDevice
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("circuit", type=Path, help="the OpenQASM file, in Braket's dialect")
    parser.add_argument("result", type=Path, help="where to save the result")
    parser.add_argument("--shots", type=int, default=1000)
    parser.add_argument("--device", metavar="ARN", help="run on this real device")
    args = parser.parse_args()
    if args.result.resolve() == args.circuit.resolve() or not args.result.parent.is_dir():
        parser.error("the result needs a folder that exists, and a name other than the circuit's")

    source = args.circuit.read_text(encoding="utf-8-sig")
    program = Program(source=source)
    if args.device:
        # IQM's reset is a measurement with feedback, for which a task has to opt in.
        capabilities = "ALL" if "measure_ff" in source else None
        task = AwsDevice(args.device).run(program, shots=args.shots, experimental_capabilities=capabilities)
        print(f"Task {task.id}", flush=True)
    else:
        task = LocalSimulator().run(program, shots=args.shots)

    result = task.result()
    if result is None:
        raise SystemExit(f"The task ended without a result, in the state {task.state()}")
    # The columns are qubits, so the program goes with them: it says where each node ends.
    saved = {
        "measurements": result.measurements.tolist(),
        "measuredQubits": result.measured_qubits,
        "taskMetadata": {"id": result.task_metadata.id, "shots": args.shots},
        "additionalMetadata": {"action": {"source": source}},
    }
    args.result.write_text(json.dumps(saved), encoding="utf-8")
    print(f"Saved {args.shots} shots to {args.result}")


if __name__ == "__main__":
    main()
