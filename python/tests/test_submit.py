"""Sending a study: through the SDKs' local modes, and to stubs that fail at each point."""

import io
import json
import shutil
import threading
from pathlib import Path

import pytest
from botocore.exceptions import ClientError
from braket.devices import LocalSimulator
from braket.emulation.local_emulator import LocalEmulator
from qiskit import qasm3
from qiskit.providers import BackendV2
from qiskit_ibm_runtime import RuntimeDecoder
from qiskit_ibm_runtime.api.exceptions import RequestsApiError
from qiskit_ibm_runtime.fake_provider import FakeAthensV2, FakeManilaV2

import qgossip
from qgossip import _files, _submit_command
from stubs import AwsSession, IBMApi, capabilities, operations

pytestmark = pytest.mark.filterwarnings("ignore::qgossip.QgossipWarning")


@pytest.fixture(params=["ibm", "braket"])
def remote(request, monkeypatch, new_study):
    """A study, its device, and the service behind that."""
    service = IBMApi() if request.param == "ibm" else AwsSession()
    device = service.device()
    monkeypatch.setattr(_submit_command, "connect", lambda vendor, name: device)
    return new_study(device), device, service


def circuits_sent(service):
    return sum(len(job.get("circuits", [job])) for job in service.sent)


def assert_right(study):
    analysis = study.analyse()
    assert (analysis.missing, analysis.rehearsal) == ([], False)
    assert analysis.points[0].calibrated == pytest.approx([-1, 1], abs=0.3)
    assert analysis.points[1].calibrated == pytest.approx([-0.5, 0.5], abs=0.4)


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file() and path.name != "lock"}


def test_a_fake_backend_through_the_real_sampler(new_study):
    backend = FakeManilaV2()
    study = new_study(backend)
    with pytest.warns(qgossip.QgossipWarning, match="simulator"):
        study.submit(backend, options={"simulator": {"seed_simulator": 1}})
    (job,) = study.collect()
    assert (job.state, job.simulated, job.options) == ("done", True, {"simulator": {"seed_simulator": 1}})
    assert_right(study)
    raw = json.loads(Path("study/jobs/0001-result.json").read_text(), cls=RuntimeDecoder)
    assert [pub.data.c.num_shots for pub in raw] == [200] * 6
    assert "qubits" in json.loads(Path("study/jobs/0001-calibration.json").read_text())


@pytest.mark.parametrize(
    "local", [LocalSimulator, lambda: LocalEmulator.from_json(capabilities())], ids=["simulator", "emulator"]
)
def test_brakets_local_modes(new_study, local):
    study = new_study(AwsSession().device())
    study.submit(local())
    assert [job.state for job in study.collect()] == ["done"] * 6
    assert_right(study)


def test_what_is_sent_is_what_was_proved_and_goes_once(remote):
    study, device, service = remote
    study.submit(device)
    texts = [(study.folder / c.file).read_text() for c in study.circuits]
    if isinstance(service, IBMApi):
        assert list(map(operations, service.sent[0]["circuits"])) == [operations(qasm3.loads(text)) for text in texts]
    else:
        assert [json.loads(task["action"])["source"] for task in service.sent] == texts
    jobs = qgossip.Study("study").collect(device)
    assert all(job.id and job.recorded_at and job.details for job in jobs)
    assert_right(study)
    before = contents("study")
    assert (study.submit(device), study.submit(device, resend=[1]), contents("study"), circuits_sent(service)) == (
        [],
        [],
        before,
        6,
    )


def test_a_job_is_on_disk_before_it_is_sent(remote):
    study, device, service = remote
    accept, seen = service.accept, []
    service.accept = lambda job: (seen.append(study.jobs[-1].state), accept(job))[1]
    study.submit(device)
    assert set(seen) == {"unknown"}


@pytest.mark.parametrize("error", [KeyboardInterrupt, SystemExit, ConnectionError])
def test_a_lost_reply_is_found_by_its_tag(remote, error):
    study, device, service = remote
    service.after, service.searchable = error(), False
    with pytest.raises((error, qgossip.Error)):
        study.submit(device)
    assert study.jobs[0].state == "unknown"
    service.searchable = True
    study.submit(device, resend=[1])
    study.submit(device)
    study.collect()
    assert (circuits_sent(service), study.missing) == (6, [])


@pytest.mark.parametrize("point", ["before", "after"])
def test_an_unknown_job_goes_again_only_when_told(remote, point):
    study, device, service = remote
    setattr(service, point, TimeoutError())
    service.searchable = False
    with pytest.raises(qgossip.Error, match="unknown whether job 1"):
        study.submit(device)
    study.submit(device)
    with pytest.raises(qgossip.Error, match="unknown whether job 1"):
        study.collect()
    lost = study.jobs[0].circuits
    assert (study.missing, circuits_sent(service)) == (lost, 6 - len(lost) * (point == "before"))
    assert [job.circuits for job in study.submit(device, resend=[1])] == [lost]
    assert study.submit(device, resend=[1]) == []
    study.collect()
    # Should the first turn up after all, its result is kept too, and replaces nothing.
    results, service.searchable = contents("study/results"), True
    study.collect()
    assert (contents("study/results"), Path("study/jobs/0001-result.json").exists()) == (results, point == "after")


def test_a_failed_job_is_named_and_sent_again_alone(remote):
    study, device, service = remote
    study.submit(device)
    service.sent[0]["status"] = "FAILED"
    with pytest.raises(qgossip.Error, match=r"job 1 \(\w+-0\) failed: (?s:.*)the fridge is warm"):
        study.collect()
    failed = study.missing
    assert study.submit(device) == []
    assert [job.circuits for job in study.submit(device, resend=[1])] == [failed]
    study.collect()
    assert_right(study)


def test_a_refusal_is_a_failure_and_stops_the_rest(new_study):
    study = new_study(device := (service := AwsSession()).device())
    service.before = ClientError({"Error": {"Message": "over the limit"}, "ResponseMetadata": {"HTTPStatusCode": 400}}, "Create")
    with pytest.raises(qgossip.Error, match="job 1 failed.*over the limit"):
        study.submit(device)
    assert ([job.state for job in study.jobs], service.sent) == (["failed"], [])


@pytest.mark.parametrize("error", [KeyboardInterrupt, ConnectionError])
def test_an_interrupted_download_is_done_again(remote, error):
    study, device, service = remote
    study.submit(device)
    service.on_result = error()
    with pytest.raises((KeyboardInterrupt, qgossip.Error)):
        study.collect(wait=False)
    study.collect()
    assert (circuits_sent(service), study.missing) == (6, [])


def test_a_crash_between_two_results_loses_neither(remote, monkeypatch):
    study, device, service = remote
    study.submit(device)
    create = _files.create

    def full_disk(path, text):
        if path.stem == "z-0001":
            raise OSError("no space left")
        return create(path, text)

    with monkeypatch.context() as patch:
        patch.setattr(_files, "create", full_disk)
        with pytest.raises(qgossip.Error):
            study.collect(wait=False)
    study.collect()
    assert (circuits_sent(service), study.missing) == (6, [])


def test_collect_waits_for_the_queue(new_study, monkeypatch):
    study = new_study(device := (service := IBMApi()).device())
    service.state = "Queued"
    study.submit(device)
    assert [job.state for job in study.collect(timeout=0)] == ["sent"]
    monkeypatch.setattr("time.sleep", lambda seconds: service.sent[0].update(status="Completed"))
    assert [job.state for job in study.collect()] == ["done"]


@pytest.mark.parametrize("lock_works", [True, False])
def test_two_senders_cannot_both_send(remote, monkeypatch, lock_works):
    study, device, service = remote
    monkeypatch.setattr("qgossip._study._LOCK_PATIENCE", 0)
    if not lock_works:
        monkeypatch.setattr(_files, "_try_lock", lambda descriptor: True)
    refusals = []

    def send(**keywords):
        try:
            qgossip.Study("study").submit(device, **keywords)
        except qgossip.Error as error:
            refusals.append(error.message)

    def meanwhile(jobs):
        (other := threading.Thread(target=send)).start()
        other.join()
        return True

    send(confirm=meanwhile)
    assert (circuits_sent(service), ["another process" in refusal for refusal in refusals]) == (6, [True])


def test_another_device_or_a_dead_part_is_refused(remote):
    study, device, service = remote
    other = FakeAthensV2() if isinstance(service, IBMApi) else service.device("Jade")
    with pytest.raises(qgossip.Error, match="the study is for"):
        study.submit(other)
    service.dead_link, service.dead_qubit = set(study.links[0]), study.qubits[0]
    with pytest.raises(qgossip.Error, match="dead or missing"):
        study.submit(device)
    assert (service.sent, study.jobs) == ([], [])


def test_a_file_may_be_declared_to_be_the_device(new_study):
    Path("caps.json").write_text(capabilities())
    study, device = new_study("caps.json"), AwsSession().device()
    with pytest.raises(qgossip.Error, match="for caps, not Beryl"):
        study.submit(device)
    assert len(study.submit(device, same_as="caps")) == 6
    with pytest.raises(qgossip.Error, match="went to"):
        study.submit(LocalSimulator())


@pytest.mark.parametrize("damaged", ["circuits/z-0001-down.qasm", "jobs/0001.json"])
def test_an_edited_file_stops_everything(remote, damaged):
    study, device, service = remote
    (path := study.folder / damaged).parent.mkdir(exist_ok=True)
    with path.open("a") as file:
        file.write("x $1;\n")
    with pytest.raises(qgossip.Error, match=damaged):
        study.submit(device)
    assert service.sent == []


def test_jobs_keep_to_ibms_limit_and_references_stay_together(new_study):
    study = new_study(device := IBMApi().device(), shots=2_000_000)
    assert [job.circuits[0] for job in study.submit(device, dry_run=True)] == ["z-0000", "z-0001"]
    with pytest.raises(qgossip.Error, match="nothing was sent"):
        study.submit(device, options={"twirl": True})


def test_credentials_reach_neither_the_folder_nor_the_terminal(remote, monkeypatch, capsys):
    _, _, service = remote
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "hunter2hunter2")
    service.before = ConnectionError("hunter2hunter2 {'Authorization': 'Bearer swordfish99'} ?apikey=opensesame&x=1")
    assert _submit_command.main(["study", "--ibm", "any", "--yes"]) == 2
    everything = "".join(capsys.readouterr()) + b"".join(contents("study").values()).decode()
    assert "ConnectionError" in everything
    assert [secret for secret in ("hunter2", "swordfish", "opensesame") if secret in everything] == []


def test_the_command_asks_first(remote, monkeypatch, capsys):
    study, _, service = remote
    before = contents("study")

    def command(*flags, answer=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(answer))
        return _submit_command.main(["study", "--ibm", "any", *flags])

    assert (command("--dry-run", "--yes"), command(), command(answer="no\n")) == (0, 2, 2)
    assert "1200 shots in all" in capsys.readouterr().err
    assert (service.sent, contents("study")) == ([], before)
    assert (command(answer="y\n"), command(), circuits_sent(service), study.missing) == (0, 0, 6, [])


def test_records_of_version_1_open(remote):
    study, _, _ = remote
    shutil.copytree(Path(__file__).parent / "stored" / "jobs-v1", "study/jobs")
    assert [(job.number, job.state, job.id) for job in study.jobs] == [(1, "failed", "job-0"), (2, "unknown", None)]


def refusal(service):
    if isinstance(service, IBMApi):
        return RequestsApiError("too many requests", 429)
    return ClientError({"Error": {}, "ResponseMetadata": {"HTTPStatusCode": 429}}, "Create")


def test_a_refusal_that_followed_a_success_is_not_sent_again(remote):
    study, device, service = remote
    service.after, service.searchable = refusal(service), False
    with pytest.raises(qgossip.Error, match="job 1 failed"):
        study.submit(device)
    service.searchable = True
    assert study.submit(device, resend=[1]) == []
    study.submit(device)
    study.collect()
    assert (circuits_sent(service), study.missing) == (6, [])


def test_nothing_goes_again_that_an_earlier_job_has_in_the_queue(remote):
    study, device, service = remote
    service.state, service.after, service.searchable = "QUEUED", TimeoutError(), False
    with pytest.raises(qgossip.Error, match="unknown"):
        study.submit(device)
    service.before = refusal(service)
    with pytest.raises(qgossip.Error, match="job 2 failed"):
        study.submit(device, resend=[1])
    service.searchable = True
    with pytest.warns(qgossip.QgossipWarning, match="job 1 has its circuits"):
        assert study.submit(device, resend=[2]) == []
    assert [job.state for job in study.collect(wait=False)] == ["sent", "failed"]


def test_another_job_of_the_account_is_never_taken_for_ours(remote):
    study, device, service = remote
    shutil.copytree("study", "copy")
    qgossip.Study("copy").submit(device)
    service.before = TimeoutError()
    with pytest.raises(qgossip.Error, match="unknown whether job 1"):
        study.submit(device)


def test_a_job_that_the_sdk_sent_twice_is_named(new_study):
    study = new_study(device := (service := IBMApi()).device())
    send = service.program_run
    service.program_run = lambda **request: (send(**request), send(**request))[1]
    with pytest.warns(qgossip.QgossipWarning, match="as job-0, job-1: job-1 is collected"):
        study.submit(device)


def test_a_deleted_result_is_fetched_again(remote):
    study, device, service = remote
    study.submit(device)
    study.collect()
    Path("study/results/z-0001.json").unlink()
    study.collect()
    assert (circuits_sent(service), study.missing) == (6, [])


def test_an_empty_answer_is_not_saved_as_the_result(new_study):
    study = new_study(device := (service := IBMApi()).device())
    study.submit(device)
    service.sent[0]["empty"] = True
    with pytest.raises(qgossip.Error, match="cannot collect"):
        study.collect(wait=False)
    service.sent[0]["empty"] = False
    study.collect()
    assert len(json.loads(Path("study/jobs/0001-result.json").read_text(), cls=RuntimeDecoder)) == 6


@pytest.mark.parametrize(
    ("flags", "options"), [({"gadget": "feedforward"}, {}), ({}, {"dynamical_decoupling": {"enable": True}})], ids=str
)
def test_branches_and_decoupling_reach_ibm(new_study, flags, options):
    study = new_study(device := (service := IBMApi()).device(), **flags)
    study.submit(device, options=options)
    study.collect()
    assert ("if_else" if flags else "delay") in service.sent[0]["circuits"][3].count_ops()
    assert_right(study)


def test_options_that_cannot_work_are_refused_by_a_dry_run(remote):
    _, device, service = remote
    if isinstance(service, IBMApi):
        bad = [{"twirling": {"enable_gates": True}}, {"execution": {"meas_type": "kerneled"}}, {"environment": {"private": True}}]
    else:
        bad = [{"reservation": "misspelt"}, {"shots": 5}, {"s3_destination_folder": "s3://bucket/folder"}]
    flags = {"gadget": "feedforward"} if isinstance(service, IBMApi) else {}
    protocol = {"network": {"nodes": 2, "topology": "path"}, "initial": "10", "schedule": {"steps": 1}}
    study = qgossip.Study.create(protocol, device=device, out="other", steps=[1], **flags)
    study.submit(device, dry_run=True)
    for options in bad:
        with pytest.raises(qgossip.Error):
            study.submit(device, options=options, dry_run=True)


def test_ibms_rate_limit_holds_across_runs(new_study, monkeypatch):
    study = new_study(device := (service := IBMApi()).device(), shots=6_000_000)
    service.state, pauses = "Queued", []

    def interrupt(seconds):
        if seconds > 1:
            pauses.append(seconds)
            raise KeyboardInterrupt

    monkeypatch.setattr("time.sleep", interrupt)
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            study.submit(service.device())
    assert (len(service.sent), len(pauses), study.jobs[0].device) == (5, 2, device.name)


def test_another_providers_backend_is_not_taken_for_a_simulator(new_study):
    class Other(BackendV2):
        target, max_circuits, run = FakeManilaV2().target, None, None
        _default_options = classmethod(lambda cls: None)

    with pytest.raises(qgossip.Error, match="neither one of IBM's"):
        new_study(device := Other(name="other")).submit(device)


def test_a_study_that_was_replaced_is_not_sent(remote, new_study):
    study, device, service = remote
    shutil.rmtree("study")
    new_study(device, shots=10)
    with pytest.raises(qgossip.Error, match="another study"):
        study.submit(device)


def test_one_of_ibms_chips_cannot_be_declared_to_be_another(new_study):
    study = new_study(IBMApi().device())
    with pytest.raises(qgossip.Error, match="the study is for ibmq_manila"):
        study.submit(FakeAthensV2(), same_as=study.device)


def test_options_are_not_forgotten_halfway(new_study):
    study = new_study(device := (service := AwsSession()).device())
    service.after, options = KeyboardInterrupt(), {"reservation_arn": "reserved", "s3_destination_folder": ("bucket", "folder")}
    with pytest.raises(KeyboardInterrupt):
        study.submit(device, options=options)
    with pytest.raises(qgossip.Error, match="job 1 had the options"):
        study.submit(device)
    study.submit(device, options=options)
    assert [task["associations"][0]["arn"] for task in service.sent] == ["reserved"] * 6


def test_only_tasks_with_feedback_are_experimental():
    protocol = {"network": {"nodes": 3, "topology": "path"}, "initial": "100", "schedule": {"steps": 3}}
    device = (service := AwsSession()).device()
    qgossip.Study.create(protocol, device=device, out="study", steps=[0, 3]).submit(device)
    assert [task.get("experimentalCapabilities") for task in service.sent] == [None] * 3 + [{"enabled": "ALL"}] * 3
