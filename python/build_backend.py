"""Lets pip install from a clone or a git URL, by calling the release command. So there is one way to make a wheel."""

import shutil
import subprocess
import tempfile
from pathlib import Path


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    if shutil.which("go") is None:
        raise SystemExit(
            "Building qgossip from source needs Go 1.26 or later on the path. Install Go, or install a release's wheel."
        )
    platform = "/".join(subprocess.check_output(["go", "env", "GOHOSTOS", "GOHOSTARCH"], text=True).split())
    with tempfile.TemporaryDirectory() as out:
        subprocess.run(["go", "run", "./internal/release", "-only", platform, "-out", out], check=True)
        (wheel,) = Path(out).glob("*.whl")
        shutil.copy(wheel, wheel_directory)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise SystemExit("qgossip has no source distribution: its source is the git repository. Build a wheel.")
