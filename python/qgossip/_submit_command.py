"""The command qgossip-submit."""

import argparse
import dataclasses
import json
import sys
import warnings
from typing import Any

from ._encoding import to_json
from ._errors import Error
from ._jobs import Job
from ._secrets import hide
from ._study import Study
from ._submission import connect

_DONE, _REFUSED, _INCOMPLETE, _INTERRUPTED = 0, 2, 3, 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qgossip-submit",
        description="Send a study to a device through the vendor's SDK, and wait for the results. "
        "Run it again after any interruption: it collects what exists, and sends nothing twice.",
        allow_abbrev=False,
    )
    parser.add_argument("folder", metavar="DIR", help="the folder that qgossip study new wrote")
    target = parser.add_mutually_exclusive_group(required=True)
    target.add_argument("--ibm", metavar="NAME", help="a backend of your saved account, or a local one such as fake_kingston")
    target.add_argument("--braket", metavar="ARN", help="a device of your AWS account, or local for the SDK's simulator")
    parser.add_argument("--yes", "-y", action="store_true", help="send without asking")
    parser.add_argument("--dry-run", action="store_true", help="apply the vendor's checks, and send nothing")
    parser.add_argument("--no-wait", action="store_true", help="return once the jobs are sent")
    parser.add_argument(
        "--resend", metavar="JOB", type=int, action="append", default=[], help="send only this failed or unknown job again"
    )
    parser.add_argument(
        "--option",
        metavar="KEY=VALUE",
        type=_option,
        action="append",
        default=[],
        help="for the SDK, as dynamical_decoupling.enable=true",
    )
    parser.add_argument("--same-as", metavar="NAME", help="the study's name for this device, where that is only a file's name")
    parser.add_argument("--json", action="store_true", help="print the jobs and the missing circuits as one JSON object")
    return parser


def _option(text: str) -> tuple[list[str], Any]:
    key, equals, value = text.partition("=")
    if not key or not equals:
        raise argparse.ArgumentTypeError("write KEY=VALUE")
    try:
        return key.split("."), json.loads(value.lower() if value in ("True", "False") else value)
    except ValueError:
        return key.split("."), value


def _nested(options: list[tuple[list[str], Any]]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for (*outer, last), value in options:
        within = tree
        for name in outer:
            if not isinstance(within := within.setdefault(name, {}), dict):
                raise Error(f"the option {name} has both a value and parts")
        within[last] = value
    return tree


def _table(jobs: list[Job]) -> str:
    rows = [("job", "state", "circuits", "shots", "id")]
    for job in jobs:
        circuits = job.circuits[0] if len(job.circuits) == 1 else f"{len(job.circuits)}: {job.circuits[0]} to {job.circuits[-1]}"
        rows.append((str(job.number), job.state, circuits, str(job.shots * len(job.circuits)), job.id or ""))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows)


def _totals(jobs: list[Job]) -> str:
    shots = sum(job.shots * len(job.circuits) for job in jobs)
    return f"{len(jobs)} job{'s' * (len(jobs) != 1)} with {shots} shots in all to {jobs[0].device}"


def _confirm(jobs: list[Job], yes: bool) -> bool:
    print(_table(jobs), file=sys.stderr)
    if yes:
        print(f"Sending {_totals(jobs)}.", file=sys.stderr)
        return True
    cost = "It is a local simulator." if jobs[0].simulated else "Your account will be charged."
    print(f"Send {_totals(jobs)}? {cost} [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin is None or sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Error("nothing was sent", hint="answer y, or give --yes")
    return True


def _submit(args: argparse.Namespace) -> int:
    study, options = Study(args.folder), _nested(args.option)
    device = connect("ibm", args.ibm) if args.ibm is not None else connect("braket", args.braket)
    planned = study.submit(
        device,
        options=options,
        dry_run=args.dry_run,
        resend=args.resend,
        same_as=args.same_as,
        confirm=lambda jobs: _confirm(jobs, args.yes),
    )
    if args.dry_run:
        ending = f"The checks pass. It would send {_totals(planned)}." if planned else "There is nothing to send."
        _show(study, study.jobs + planned, ending, args.json)
        return _DONE
    if not args.no_wait and any(job.state == "sent" for job in study.jobs):
        print("Waiting for the results. Ctrl-C leaves the jobs running.", file=sys.stderr)
    try:
        study.collect(device, wait=not args.no_wait)
    except Error as error:
        if error.kind != "job":
            raise
        print(f"qgossip-submit: {error}", file=sys.stderr)
    missing, total = len(study.missing), len(study.circuits)
    _show(study, study.jobs, f"{total - missing} of {total} circuits have a result.", args.json)
    return _INCOMPLETE if missing else _DONE


def _show(study: Study, jobs: list[Job], ending: str, as_json: bool) -> None:
    if as_json:
        print(to_json({"jobs": [dataclasses.asdict(job) for job in jobs], "missing": study.missing}))
    else:
        print(_table(jobs), ending, sep="\n")


def main(arguments: list[str] | None = None) -> int:
    args = _parser().parse_args(arguments)
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"warning: {hide(str(message))}", file=sys.stderr)
        try:
            return _submit(args)
        except (Error, OSError) as error:
            print(f"qgossip-submit: {error}", file=sys.stderr)
            return _REFUSED
        except KeyboardInterrupt:
            print("\nqgossip-submit: interrupted; what was sent is recorded, so run this again to go on", file=sys.stderr)
            return _INTERRUPTED
