"""A sweep on a real Slurm of two nodes survives a cancelled task, and equals a local one.

The cluster lives in a temporary folder, listens on loopback alone, and has a munge key of its own.
"""

import getpass
import ipaddress
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

PATIENCE = 180  # seconds; only a failure waits this long
TASKS = 3

CONFIG = """\
ClusterName=sweeps
SlurmUser={user}
SlurmdUser={user}
SlurmctldHost=localhost({address})
SlurmctldPort={ports[0]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={root}/munge.socket
StateSaveLocation={root}/state
SlurmdSpoolDir={root}/%n
SlurmctldPidFile={root}/controller.pid
SlurmdPidFile={root}/%n.pid
MailProg=/bin/true
# No control groups and no probing of hardware, so that it runs in a container.
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SlurmdParameters=config_overrides
MpiDefault=none
SelectType=select/linear
# Prompt to schedule, and slow to give up on a busy machine.
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=60
BatchStartTimeout=120
ReturnToService=2
MaxArraySize={tasks}
NodeName=n1 NodeHostname=localhost NodeAddr={address} Port={ports[1]} CPUs=1
NodeName=n2 NodeHostname=localhost NodeAddr={address} Port={ports[2]} CPUs=1
PartitionName=both Nodes=n1,n2 State=UP
"""

PROTOCOL = "network: {nodes: 4, topology: ring}\ninitial: w\nschedule: {kind: random, steps: 120}\nobservable: x\n"


def wait_for(what, condition, pause=0.2):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)


def free_ports(address, count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server((address, 0))).getsockname()[1] for _ in range(count)]


def stop(process):
    process.terminate()
    try:
        process.wait(20)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


class Cluster:
    def __init__(self, root, stack):
        self.root, self.stack, self.daemons = root, stack, []
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(("SLURM", "SBATCH", "SCANCEL"))}
        self.env |= {"SLURM_CONF": str(root / "slurm.conf"), "PATH": os.environ["PATH"] + ":/usr/sbin"}

    def start(self):
        # Slurm's daemons listen on whatever the machine's name resolves to.
        address = socket.gethostbyname(socket.gethostname())
        assert ipaddress.ip_address(address).is_loopback, f"map {socket.gethostname()} to 127.0.0.1 in /etc/hosts"
        root, ports = self.root, free_ports(address, 3)
        (root / "slurm.conf").write_text(
            CONFIG.format(user=getpass.getuser(), address=address, ports=ports, root=root, tasks=TASKS)
        )
        (root / "munge.key").touch(mode=0o600)
        (root / "munge.key").write_bytes(os.urandom(128))
        for folder in ["state", "n1", "n2"]:
            (root / folder).mkdir()

        files = [f"--{kind}-file={root}/munge.{kind}" for kind in ["key", "pid", "seed", "log"]]
        self.daemon("munged", "--foreground", "--force", f"--socket={root}/munge.socket", *files)
        self.wait_for("munge", (root / "munge.socket").exists)
        self.daemon("slurmctld", "-D")
        self.daemon("slurmd", "-D", "-N", "n1")
        self.daemon("slurmd", "-D", "-N", "n2")
        self.wait_for("two idle nodes", lambda: self.call("sinfo", "-hN", "-o%T", status=None).stdout.split() == ["idle"] * 2)
        self.stack.callback(self.drain)
        for port in ports:  # fails if a daemon has taken the port on every address
            socket.create_server(("127.0.0.254", port)).close()

    def daemon(self, *command):
        with (self.root / f"{command[0]}{len(self.daemons)}.out").open("w") as log:
            self.daemons.append(self.spawn(*command, stdout=log, stderr=log, cwd=self.root))

    def spawn(self, *command, **options):
        process = subprocess.Popen(command, env=self.env, stdin=subprocess.DEVNULL, text=True, **options)
        self.stack.callback(stop, process)
        return process

    def wait_for(self, what, condition, pause=0.2):
        def met():
            assert [d.args for d in self.daemons if d.poll() is not None] == [], "a daemon has stopped"
            return condition()

        wait_for(what, met, pause)

    def call(self, *command, status=0, **options):
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=PATIENCE, **options)
        assert status in (None, done.returncode), f"{command}: exit status {done.returncode}\n{done.stdout}{done.stderr}"
        return done

    def queue(self):
        return self.call("squeue", "--noheader", "--array", "--format=%i").stdout.split()

    def drain(self):
        """Tasks outlive their daemons, so any that a failed test leaves are cancelled first."""
        if jobs := self.queue():
            self.call("scancel", *jobs)
            self.wait_for("an empty queue", lambda: not self.queue())


@pytest.fixture(scope="module")
def cluster():
    with ExitStack() as stack:
        # Not pytest's folder, whose path can be too long for a socket.
        root = Path(tempfile.mkdtemp(prefix="slurm-"))
        stack.callback(shutil.rmtree, root)
        stack.callback(lambda: [print(log.name, log.read_text()[-3000:]) for log in root.glob("*.out")])
        cluster = Cluster(root, stack)
        cluster.start()
        yield cluster


@pytest.fixture
def qgossip():
    return str(Path(os.environ["QGOSSIP"]).resolve())


def contents(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in [folder / "sweep.json", *folder.glob("results/*.json")]}


def test_a_cancelled_task_is_resumed_and_the_table_is_the_local_one(cluster, qgossip, tmp_path):
    protocol, remote, local = tmp_path / "ring.yaml", tmp_path / 'it\'s 100%j "$HOME"\n`x`', tmp_path / "local"
    protocol.write_text(PROTOCOL)
    # Each task starts with quick runs and goes on to slow ones, during which it can be cancelled.
    grid = ["--sizes", "4,11", "--alpha", "0.1,0.3", "--seeds", "0..5"]
    on_slurm = ["--out", remote, "--slurm", "--partition", "both", "--time", "10"]

    held = json.loads(cluster.call(qgossip, "sweep", protocol, *grid, *on_slurm, "--sbatch=--hold", "--no-wait", "--json").stdout)
    job = held["job"]
    assert (held["runs"], held["tasks"]) == (24, TASKS)
    protocol.write_text("edited meanwhile")

    waiting = cluster.spawn(qgossip, "sweep", *on_slurm, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert "already in the queue: 24 runs" in waiting.stderr.readline()
    assert "JobHeld" in waiting.stderr.readline()
    assert sorted(cluster.queue()) == [f"{job}_{task}" for task in range(TASKS)]

    cluster.call("scontrol", "release", job)
    cluster.wait_for("the first result", (remote / "results" / "00000.json").exists, pause=0.01)
    cluster.call("scancel", f"{job}_0")
    _, complaints = waiting.communicate(timeout=PATIENCE)
    assert waiting.returncode == 3, complaints
    assert "missing: run 21 (nodes 11, alpha 0.3, seed 3)" in complaints
    missing = json.loads(cluster.call(qgossip, "merge", remote, "--json", status=3).stdout)["missing"]
    assert set(missing) <= set(range(TASKS, 24, TASKS))
    assert sorted(log.name for log in remote.glob("slurm/*.log")) == [f"{job}_{task}.log" for task in range(TASKS)]
    assert set(cluster.call("squeue", "-h", "--states=all", f"--jobs={job}", "-o%B").stdout.split()) == {"n1", "n2"}

    kept = {file: file.stat().st_ino for file in remote.glob("results/*.json")}
    protocol.write_text(PROTOCOL)
    resumed = cluster.call(qgossip, "sweep", protocol, *grid, *on_slurm, "--json")
    assert "in 1 task" in resumed.stderr
    assert json.loads(resumed.stdout)["attempted"] == len(missing)
    assert kept == {file: file.stat().st_ino for file in kept}

    cluster.call(qgossip, "sweep", protocol, *grid, "--out", local)
    table = cluster.call(qgossip, "merge", remote).stdout
    assert len(table.splitlines()) == 1 + 24
    assert table == cluster.call(qgossip, "merge", local).stdout
    assert contents(remote) == contents(local)


def test_split_noisy_shots_from_standard_input_are_the_local_ones(cluster, qgossip, tmp_path):
    remote, local = tmp_path / "back\\slash %a", tmp_path / "local"
    sweep = [
        qgossip,
        "sweep",
        "-",
        "--steps",
        "6",
        "--device",
        "ibm-heron",
        "--noise",
        "--shots",
        "1001",
        "--parts",
        "2",
        "--out",
    ]
    cluster.call(*sweep, remote, "--slurm", "--partition", "both", input=PROTOCOL)
    cluster.call(*sweep, local, input=PROTOCOL)
    assert contents(remote) == contents(local)
    (row,) = json.loads(cluster.call(qgossip, "merge", remote, "--json").stdout)["rows"]
    assert sum(row["counts"].values()) == row["shots"] == 1001


def test_a_refusal_by_sbatch_is_shown(cluster, qgossip, tmp_path):
    refused = cluster.call(qgossip, "sweep", "-", "--out", tmp_path, "--slurm", "--partition", "none", input=PROTOCOL, status=2)
    assert "invalid partition" in refused.stderr.lower()
