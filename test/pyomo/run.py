"""Runs every use with native Ipopt and with Karush's commands, all from the PATH, and writes the facts as JSON."""
import json
import multiprocessing
import os
import sys
import tempfile
import traceback
from pathlib import Path

from pyomo.common.tempfiles import TempfileManager

from uses import USES


def facts(job):
    name, command = job
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        TempfileManager.tempdir = folder
        try:
            return {"facts": USES[name][1](command)}
        except Exception:
            return {"error": traceback.format_exc()}


if __name__ == "__main__":
    jobs = [(name, command) for name, (commands, _) in USES.items() for command in ["ipopt", *commands]]
    with multiprocessing.Pool() as pool:
        found = dict(zip(jobs, pool.map(facts, jobs, chunksize=1)))
    runs = [
        {"name": name, "command": command, "ours": found[name, command], "native": found[name, "ipopt"]}
        for name, command in jobs
        if command != "ipopt"
    ]
    Path(sys.argv[1]).write_text(json.dumps(runs))
