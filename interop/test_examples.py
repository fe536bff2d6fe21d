"""The Python examples take a compiled file to a vendor's local simulator, and check reads what they save."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"
KEYS = {"network": {"nodes": 4, "topology": "path"}, "initial": "1+10"}


@pytest.mark.parametrize(
    ("script", "flags"),
    [
        ("ibm_sampler.py", ["--device", "ibm-heron"]),
        ("ibm_sampler.py", ["--device", "ibm-eagle", "--gadget", "feedforward"]),
        ("ibm_sampler.py", ["--format", "qasm2"]),
        ("braket_task.py", ["--device", "iqm"]),
        ("braket_task.py", ["--device", "rigetti"]),
        ("braket_task.py", ["--device", "ionq"]),
    ],
    ids=lambda value: "-".join(value[1::2]) if isinstance(value, list) else value,
)
def test_compile_run_check(qgossip, protocol, tmp_path, script, flags):
    path = protocol(**KEYS, schedule={"alpha": 0.2, "steps": 5})
    qgossip("compile", path, *flags, "-o", "circuit.qasm")
    subprocess.run([sys.executable, EXAMPLES / script, "circuit.qasm", "result.json", "--shots", "500"], cwd=tmp_path, check=True)

    # Braket's simulator takes no seed, so the level is one that chance does not reach.
    report = qgossip("check", path, "result.json", "--level", "1e-7")
    assert (report["agrees"], report["shots"], report["notes"]) == (True, 500, [])

    path = protocol(**KEYS, schedule={"alpha": 0.6, "steps": 5})
    wrong = subprocess.run([os.environ["QGOSSIP"], "check", path, "result.json"], cwd=tmp_path, capture_output=True, check=False)
    assert wrong.returncode == 1
