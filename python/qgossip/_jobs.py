"""The record of each job in a study's jobs/ folder."""

import dataclasses
import json
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal, get_args

from . import _files
from ._encoding import to_json
from ._errors import Error

FORMAT_VERSION = 1

State = Literal["planned", "unknown", "sent", "done", "failed"]


@dataclass
class Job:
    """Circuits that go to a vendor together.

    A job is on disk as `unknown` before it is sent, so a crash at any moment leaves a true record.
    """

    number: int
    circuits: list[str]
    shots: int
    vendor: str
    device: str
    simulated: bool
    """Whether the device is a simulator in the sending process."""
    tag: str
    """Sent with the job, to find it by if the reply is lost."""
    options: dict[str, Any] = field(default_factory=dict)
    state: State = "planned"
    id: str | None = None
    recorded_at: str | None = None
    ended_at: str | None = None
    reason: str | None = None
    details: dict[str, Any] = field(default_factory=dict)
    """What the vendor says of the job, such as its times and usage."""

    @property
    def unanswered(self) -> bool:
        """Whether the service may have it under an id that we lack. SDKs retry, so even a refusal can follow a success."""
        return self.id is None and not self.simulated and self.state in ("unknown", "failed")


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class Ledger:
    def __init__(self, study: Path) -> None:
        self.folder = study / "jobs"

    def path(self, job: Job, part: str = "") -> Path:
        return self.folder / f"{job.number:04}{part}.json"

    def read(self) -> list[Job]:
        paths = [path for path in self.folder.glob("*.json") if path.stem.isdecimal()]
        return sorted(map(_read, paths), key=lambda job: job.number)

    def add(self, job: Job) -> None:
        """Of two processes that a shared file system lets both through the lock, only one gets past this."""
        if not _files.create(self.path(job), _text(job)):
            raise Error(f"another process has just recorded job {job.number}", file=str(self.folder), hint="run this again")

    def update(self, job: Job) -> None:
        _files.replace(self.path(job), _text(job))


def _text(job: Job) -> str:
    return json.dumps(json.loads(to_json({"version": FORMAT_VERSION} | dataclasses.asdict(job))), indent=2) + "\n"


def _read(path: Path) -> Job:
    # A record that cannot be read may be that of a job which was paid for, so it is never skipped.
    damaged = Error(
        "the job's record is damaged", file=str(path), hint="restore it; without it, its circuits would be sent again"
    )
    try:
        values = json.loads(path.read_text(encoding="utf-8-sig"))
        if (version := values.pop("version")) > FORMAT_VERSION:
            raise Error(
                f"its format has the version {version}, and this release reads {FORMAT_VERSION}", file=str(path), hint="upgrade"
            )
        job = Job(**values)
    except (ValueError, TypeError, KeyError, AttributeError):
        raise damaged from None
    if job.number != int(path.stem) or job.state not in get_args(State) or not isinstance(job.circuits, list):
        raise damaged
    return job
