"""The package's tests take the binary that QGOSSIP names, and may open no connection."""

import socket

import pytest

import qgossip


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    def refuse(*arguments, **keywords):
        pytest.fail(f"a test tried to reach {arguments[-1]}")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def new_study():
    """Two nodes from 10 at α = 1/4, so node 0 has ⟨z⟩ = -1/2 after a step."""

    def create(device, **flags):
        protocol = {"network": {"nodes": 2, "topology": "path"}, "initial": "10", "schedule": {"alpha": 0.25, "steps": 1}}
        return qgossip.Study.create(protocol, device=device, out="study", **{"steps": [0, 1], "shots": 200} | flags)

    return create
