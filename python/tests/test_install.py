"""The package as users get it: from the wheel that QGOSSIP_WHEEL names, or from a git URL."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
MAIN_JOB = """
import qgossip
protocol = {"network": {"nodes": 2, "topology": "path"}, "initial": "10", "schedule": {"alpha": 0.25, "steps": 1}}
assert abs(qgossip.run(protocol).expectations - [-0.5, 0.5]).max() < 1e-12
print(qgossip.binary())
"""
WHOLE_STUDY = """
study = qgossip.Study.create(protocol, device="ibm-heron", out="study", steps=[0, 1], bases=["z"], shots=4000)
study.rehearse()
assert abs(study.analyse(rehearsal=True).points[-1].calibrated - [-0.5, 0.5]).max() < 0.1
"""


def outside(*command, packages=None):
    """Runs a command that can see neither the checkout nor its binary."""
    environment = {name: value for name, value in os.environ.items() if name not in ("QGOSSIP", "PYTHONPATH")}
    if packages:
        environment["PYTHONPATH"] = str(packages)
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    """The wheel under pip --target, beside this environment's SDKs."""
    folder = tmp_path_factory.mktemp("target")
    outside(sys.executable, "-m", "pip", "install", "--no-deps", "--target", folder, os.environ["QGOSSIP_WHEEL"])
    return folder


def test_the_wheel_in_a_fresh_environment(tmp_path):
    outside(sys.executable, "-m", "venv", "fresh")
    scripts = tmp_path / "fresh" / "bin"
    outside(scripts / "pip", "install", os.environ["QGOSSIP_WHEEL"])
    installed = {line.partition("==")[0] for line in outside(scripts / "pip", "freeze").splitlines() if "==" in line}
    assert installed == {"numpy"}
    assert outside(scripts / "python", "-c", MAIN_JOB + WHOLE_STUDY) == str((scripts / "qgossip").resolve())
    assert outside(scripts / "qgossip", "--version").endswith(
        outside(scripts / "python", "-c", "import qgossip as q; print(q.__version__)")
    )
    without_sdk = subprocess.run(
        [scripts / "qgossip-submit", "study", "--ibm", "fake_fez"], capture_output=True, text=True, check=False
    )
    assert (without_sdk.returncode, "qgossip[ibm]" in without_sdk.stderr) == (2, True)


def test_a_study_is_sent_from_a_target_folder(target):
    assert outside(sys.executable, "-c", MAIN_JOB, packages=target) == str((target / "bin" / "qgossip").resolve())
    Path("p.yaml").write_text("{network: {nodes: 2, topology: path}, initial: '10', schedule: {steps: 1}}")
    outside(
        target / "bin" / "qgossip", "study", "new", "p.yaml", "--device", "iqm", "--steps", "1", "--shots", "100", "--out", "s"
    )
    said = outside(target / "bin" / "qgossip-submit", "s", "--braket", "local", "--yes", packages=target)
    assert said.endswith("3 of 3 circuits have a result.")
    assert '"missing": []' in outside(target / "bin" / "qgossip", "study", "analyse", "s", "--json")


def test_a_git_url(tmp_path):
    outside(sys.executable, "-m", "pip", "install", "--no-deps", "--target", "from-git", f"git+{ROOT.as_uri()}")
    assert outside(sys.executable, "-c", MAIN_JOB, packages=tmp_path / "from-git").startswith(str(tmp_path.resolve()))


def test_the_notebook_ends_in_its_figure(target):
    execute = "import sys, nbclient, nbformat as f; f.write(nbclient.execute(f.read(sys.argv[1], 4)), 'done.ipynb')"
    outside(sys.executable, "-c", execute, ROOT / "examples" / "study.ipynb", packages=target)
    *printed, shown = nbformat.read("done.ipynb", 4).cells[-1].outputs
    raw, calibrated = map(float, re.findall(r"0\.\d+", "".join(output.text for output in printed if output.name == "stdout")))
    assert calibrated < raw
    assert "<svg" in shown.data["image/svg+xml"]


@pytest.mark.parametrize("page", ["README.md", "docs/guides/python.md"])
def test_the_manuals_python(target, page):
    blocks = re.findall(r"(?ms)^```python\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"))
    assert blocks
    outside(sys.executable, "-c", "\n".join(blocks), packages=target)
