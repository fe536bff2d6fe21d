"""Every IBM folder that Qiskit ships is read as Qiskit's own target reads it."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.fake_provider.fake_backend import FakeBackendV2

BACKENDS = {
    Path(kind.dirname).name: kind
    for kind in vars(fake_provider.backends).values()
    if isinstance(kind, type) and issubclass(kind, FakeBackendV2)
}
FOLDERS = sorted(path.parent for path in Path(fake_provider.backends.__file__).parent.glob("*/conf_*.json"))
USELESS = 0.5


def close(value):
    return pytest.approx(value, rel=1e-12, abs=0)


def live_parts(backend):
    """The qubits and links of Qiskit's target whose errors leave them of use."""
    target, properties = backend.target, backend.properties()
    qubits = {}
    for (q,), pulse in target["sx" if "sx" in target else "u2"].items():
        misread = [properties.qubit_property(q, name)[0] for name in ("prob_meas1_prep0", "prob_meas0_prep1")]
        if max(pulse.error, target["measure"][q,].error, sum(misread) / 2) < USELESS:
            qubits[q] = pulse, misread
    links = {
        (gate, pair): cost
        for gate in {"cz", "cx", "ecr"} & set(target)
        for pair, cost in target[gate].items()
        if cost is not None and cost.error < USELESS and set(pair) <= set(qubits)
    }
    return qubits, links


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_ibm_folder_agrees_with_qiskit(folder):
    backend = BACKENDS[folder.name]()
    target = backend.target
    qubits, links = live_parts(backend)
    done = subprocess.run([os.environ["QGOSSIP"], "devices", folder, "--json"], capture_output=True, text=True, check=False)
    if not links:
        assert done.returncode == 2
        assert "no usable link" in done.stderr
        return
    assert done.returncode == 0, done.stderr
    ours = json.loads(done.stdout)

    assert [row["qubit"] for row in ours["qubits"]] == sorted(qubits)
    assert len(ours["qubits"]) + len(ours["dead_qubits"]) == target.num_qubits
    assert ours["feed_forward"] == ("if_else" in target)
    # Qiskit assumes a reset where an old configuration lists no instructions at all.
    listed = hasattr(backend.configuration(), "supported_instructions")
    assert (ours["reset"] == "native") == ("reset" in target and listed)
    for row in ours["qubits"]:
        q = row["qubit"]
        pulse, misread = qubits[q]
        lifetimes = target.qubit_properties[q]
        assert [row["t1"], row["t2"]] == close([lifetimes.t1, lifetimes.t2])
        assert [row["gate_error"], row["gate_time"]] == close([pulse.error, pulse.duration])
        assert row["readout_error"] == close(misread)
        for key, name in [("readout_time", "measure"), ("reset_time", "reset")]:
            cost = target[name].get((q,)) if name in target else None
            if cost is not None and cost.duration is not None:
                assert row[key] == close(cost.duration)
        if "x" in target:  # one figure stands for both pulses
            assert [row["gate_error"], row["gate_time"]] == close([target["x"][q,].error, target["x"][q,].duration])

    found = {(row["gate"], tuple(row["qubits"])): [row["error"], row["time"]] for row in ours["links"]}
    assert found == {key: close([cost.error, cost.duration]) for key, cost in links.items()}
