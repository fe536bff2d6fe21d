"""What sending a study needs of a vendor's SDK."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ._jobs import Job


@dataclass(frozen=True)
class Program:
    """One circuit of a study: its entry in the manifest, and the text that was proved."""

    entry: Mapping[str, Any]
    text: str


@dataclass(frozen=True)
class Status:
    state: Literal["sent", "done", "failed"]
    reason: str | None = None


@dataclass(frozen=True)
class Download:
    raw: str
    """The vendor's result, whole."""
    split: Callable[[Mapping[str, Any], int], str]
    """Gives the file for results/ of one circuit, from its entry in the manifest and its place in the job."""
    details: dict[str, Any] = field(default_factory=dict)
    calibration: Any = None


class Vendor(ABC):
    """One device of a vendor. A task is the SDK's own handle on a job."""

    vendor: str
    dialects: tuple[str, ...]
    device: Any
    name: str
    """Reaches the device again: a backend's name, or an ARN."""
    simulated: bool
    has_calibration: bool
    has_name: bool
    """Whether the device stands for one chip by name. An emulator does not say which it was made from."""
    may_duplicate = False
    """Whether the SDK repeats a request to send with nothing by which the service could tell it from a new one."""

    @abstractmethod
    def group(self, entries: list[Mapping[str, Any]], manifest: Mapping[str, Any]) -> list[list[Mapping[str, Any]]]:
        """Divide circuits among jobs."""

    @abstractmethod
    def prepare(self, job: Job, programs: list[Program], options: Mapping[str, Any]) -> Callable[[], Any]:
        """Apply the vendor's own checks, send nothing, and return the call that sends the job and gives its task."""

    def pause_before_sending(self, earlier: list[Job]) -> float:
        """Return the seconds for which the service's rate limit holds the next job back."""
        return 0

    @abstractmethod
    def rejected(self, error: Exception) -> bool:
        """Tell whether an error in sending shows that the service answered, and made no job."""

    @abstractmethod
    def find(self, job: Job) -> list[Any]:
        """Return the tasks that carry the job's tag. Finding none proves nothing."""

    @abstractmethod
    def task(self, job: Job) -> Any: ...

    @abstractmethod
    def id(self, task: Any) -> str: ...

    @abstractmethod
    def status(self, task: Any) -> Status: ...

    @abstractmethod
    def download(self, task: Any) -> Download: ...


def is_client_error(http_status: Any) -> bool:
    """A timeout or a conflict may be about a job that exists."""
    return isinstance(http_status, int) and 400 <= http_status < 500 and http_status not in (408, 409)
