"""Times SciPy's least_squares(method="lm") on the fits that standard input lists as JSON, and prints the answers."""
import json
import sys
import time

import numpy as np
from scipy.optimize import least_squares

np.seterr(all="ignore")


def run(fit):
    # `columns` is a list of them, or the name of a file that holds two as raw numbers. y comes first.
    given = fit["columns"]
    y, *xs = np.fromfile(given).reshape(2, -1) if isinstance(given, str) else map(np.array, given)
    names = dict(x=xs[0], x1=xs[0], x2=xs[-1], y=y, pi=np.pi, exp=np.exp, sin=np.sin, cos=np.cos, atan=np.arctan)
    residuals = eval(f"lambda b: {fit['formula']} - y", names)
    least, spent = float("inf"), 0
    while spent < fit["budget"]:
        started = time.process_time()
        result = least_squares(residuals, fit["start"], method="lm")
        seconds = time.process_time() - started
        least, spent = min(least, seconds), spent + seconds
    return dict(x=list(result.x), objective=2 * result.cost, seconds=least)


json.dump([run(fit) for fit in json.load(sys.stdin)], sys.stdout)
