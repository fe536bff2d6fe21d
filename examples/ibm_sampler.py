"""Run a compiled circuit on IBM Runtime's sampler, and save the result for `qgossip check`.

    qgossip init first.yaml
    qgossip compile first.yaml --device ibm-heron -o first.qasm
    python examples/ibm_sampler.py first.qasm result.json
    qgossip check first.yaml result.json

By default the sampler runs locally, on Aer without noise. With --device it uses your
saved IBM account, and the circuit must be compiled for that device's own files.
"""

import argparse
import json
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import QiskitRuntimeService, RuntimeEncoder, SamplerV2


def load(path: Path) -> QuantumCircuit:
    text = path.read_text(encoding="utf-8-sig")
    return qasm2.loads(text) if "OPENQASM 2" in text else qasm3.loads(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("circuit", type=Path, help="the OpenQASM file")
    parser.add_argument("result", type=Path, help="where to save the result")
    parser.add_argument("--shots", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=0, help="for the local simulator")
    parser.add_argument("--device", metavar="NAME", help="run on this real device, such as ibm_kingston")
    args = parser.parse_args()
    if args.result.resolve() == args.circuit.resolve() or not args.result.parent.is_dir():
        parser.error("the result needs a folder that exists, and a name other than the circuit's")

    circuit = load(args.circuit)
    if args.device:
        # The circuit goes as it is: transpiling would undo its placement and its proof.
        backend = QiskitRuntimeService().backend(args.device)
    else:
        # Aer drops idle qubits, so a few qubits of a large chip cost only those few.
        backend = AerSimulator(seed_simulator=args.seed, n_qubits=circuit.num_qubits)
        circuit = transpile(circuit, basis_gates=["u", "cx", "cz", "measure", "reset", "if_else"], optimization_level=0)

    job = SamplerV2(mode=backend).run([circuit], shots=args.shots)
    print(f"Job {job.job_id()} on {backend.name}", flush=True)
    # Only the registers are saved, because the encoder cannot write every kind of metadata.
    args.result.write_text(json.dumps(job.result()[0].data, cls=RuntimeEncoder), encoding="utf-8")
    print(f"Saved {args.shots} shots to {args.result}")


if __name__ == "__main__":
    main()
