"""Finds the Go binary that was installed with this package, and runs it."""

import os
import subprocess
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

from ._errors import Error

_NAME = "qgossip.exe" if os.name == "nt" else "qgossip"


@cache
def binary() -> Path:
    """Return the path of this package's own binary. Another one on the path may be of another release."""
    packages = Path(__file__).parent.parent
    # pip --target puts scripts beside the packages, and records where they would have been.
    places = [packages / "bin" / _NAME, packages / "Scripts" / _NAME]
    for installed in distributions(name="qgossip", path=[str(packages)]):
        places += [Path(str(file.locate())) for file in installed.files or [] if file.name == _NAME]
    if named := os.environ.get("QGOSSIP"):
        places.append(Path(named))
    for place in places:
        if place.is_file():
            return place.resolve()
    raise Error(
        f"no qgossip binary was installed with {packages / 'qgossip'}", hint="install the wheel, or set QGOSSIP to a binary"
    )


def execute(arguments: list[str], stdin: str, folder: Path) -> subprocess.CompletedProcess[str]:
    """Run the binary to its end. An interrupt stops it before it is passed on."""
    command, pipe = [str(binary()), *arguments], subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, encoding="utf-8", errors="replace"
    ) as process:
        try:
            stdout, stderr = process.communicate(stdin)
        except BaseException:
            # Jupyter interrupts the kernel alone. Asked to end, the binary first removes its temporary files.
            process.terminate()
            try:
                process.wait(timeout=2)
            except subprocess.TimeoutExpired:
                process.kill()
            raise
    return subprocess.CompletedProcess(command, process.returncode, stdout, stderr)


def release() -> str:
    return execute(["--version"], "", Path.cwd()).stdout.split()[-1]
