"""What the interop tests share: the binary that QGOSSIP names, and protocols for it."""

import json
import os
import subprocess

import pytest
import yaml


@pytest.fixture
def qgossip(tmp_path):
    """Runs a command in the test's folder, and returns its JSON."""

    def run(*arguments):
        command = [os.environ["QGOSSIP"], *map(str, arguments), "--json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def protocol(tmp_path):
    """Writes a protocol with the given keys, and returns its path."""

    def write(**keys):
        path = tmp_path / "protocol.yaml"
        path.write_text(yaml.safe_dump(keys))
        return path

    return write
