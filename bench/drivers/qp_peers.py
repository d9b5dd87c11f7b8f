"""Solves each line of standard input, a QP in conic form, with the peer that is named: clarabel or proxqp."""
import json
import sys
import time

import numpy as np
from scipy import sparse


def matrix(data):
    arrays = (data["values"], data["rowIndices"], data["columnStarts"])
    return sparse.csc_matrix(arrays, shape=(data["rows"], data["columns"]), dtype=float)


def with_clarabel(P, q, A, b, zero):
    settings = peer.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    cones = [peer.ZeroConeT(zero), peer.NonnegativeConeT(len(b) - zero)]
    solution = peer.DefaultSolver(P, q, A, b, cones, settings).solve()
    status = {"Solved": "optimal", "AlmostSolved": "acceptable"}.get(str(solution.status), "failed")
    return status, solution.x, solution.solve_time


def with_proxqp(P, q, A, b, zero):
    whole = (P + sparse.triu(P, 1).T).tocsc()
    data = (whole, q, A[:zero], b[:zero], A[zero:], np.full(len(b) - zero, -1e20), b[zero:])
    results = peer.proxqp.sparse.solve(*data, eps_abs=1e-7, eps_rel=0, compute_timings=True)
    solved = results.info.status == peer.proxqp.QPSolverOutput.PROXQP_SOLVED
    return "optimal" if solved else "failed", results.x, results.info.run_time / 1e6


def say(message):
    print(json.dumps(message), flush=True)


if sys.argv[1] == "clarabel":
    import clarabel as peer

    solve = with_clarabel
else:
    import proxsuite as peer

    solve = with_proxqp

say("ready")
for line in sys.stdin:
    form = json.loads(line)
    problem = (matrix(form["P"]), np.array(form["q"], float), matrix(form["A"]), np.array(form["b"], float))
    say("started")
    times = []
    while sum(times) < form["budget"] and len(times) < 50:
        started = time.process_time()
        status, x, seconds = solve(*problem, form["cones"]["zero"])
        # As on our side, waiting for a busy machine does not count.
        times.append(min(seconds, time.process_time() - started))
    say({"status": status, "x": np.nan_to_num(x).tolist(), "seconds": min(times)})
