"""Runs `dsec check` under a cap on memory and processor time."""

import json
import os
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path

ADDRESS_SPACE = 4 << 30
PROCESSOR_SECONDS = 120  # Ends a runaway; `measure` is where speed is judged.


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))


@dataclass
class Checked:
    status: int
    errors: list
    seconds: float


def check(dsec, path):
    command = [dsec, "check", "--format", "json", Path(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=cap) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    diagnostics = json.loads(output)["diagnostics"] if output else []
    errors = [each["code"] for each in diagnostics if each["severity"] == "error"]
    return Checked(process.returncode, errors, usage.ru_utime + usage.ru_stime)
