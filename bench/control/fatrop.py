# Reads a plant and the states of a closed loop as JSON, and prints for each of fatrop's settings the time, iterations
# and objective of every step. CasADi compiles the functions to C. Times are CasADi's own, so Python's calls are free.
import json
import sys

import casadi as ca

plant, loop = json.load(sys.stdin)
stages, h, states, inputs = (plant[key] for key in ("stages", "timeStep", "states", "inputs"))


def rates(x, u):
    values = {"sin": ca.sin, "cos": ca.cos}
    values.update(zip((entry[0] for entry in states + inputs), ca.vertsplit(ca.vertcat(x, u))))
    for name, formula in plant["definitions"]:
        values[name] = eval(formula.replace("^", "**"), values)
    return ca.vertcat(*(eval(formula.replace("^", "**"), values) for formula in plant["rates"]))


x, u = ca.SX.sym("x", len(states)), ca.SX.sym("u", len(inputs))
a = rates(x, u)
b = rates(x + h / 2 * a, u)
c = rates(x + h / 2 * b, u)
step = ca.Function("step", [x, u], [x + h / 6 * (a + 2 * b + 2 * c + rates(x + h * c, u))])

now = ca.MX.sym("now", len(states))
xs = [ca.MX.sym(f"x{k}", len(states)) for k in range(stages + 1)]
us = [ca.MX.sym(f"u{k}", len(inputs)) for k in range(stages)]
variables, limits, rows, cost = [], [], [], 0
for k, state in enumerate(xs):
    variables.append(state)
    limits += [entry[3] if len(entry) > 3 and k > 0 else ca.inf for entry in states]
    cost += ca.dot(ca.DM([entry[2] for entry in states]), state**2)
    if k < stages:
        variables.append(us[k])
        limits += [entry[2] for entry in inputs]
        cost += ca.dot(ca.DM([entry[1] for entry in inputs]), us[k] ** 2)
        rows.append(xs[k + 1] - step(state, us[k]))
    if k == 0:
        rows.append(state - now)
problem = {"x": ca.vertcat(*variables), "p": now, "f": cost, "g": ca.vertcat(*rows)}
limits = ca.DM(limits)

runs = []
for expand, settings in json.loads(sys.argv[1]):
    options = {
        "expand": expand,
        "structure_detection": "auto",
        "equality": [True] * problem["g"].numel(),
        "fatrop": {"print_level": 0, "tol": 1e-8, **settings},
        "jit": True,
        "compiler": "shell",
        "jit_options": {"flags": ["-O2", "-march=native"]},
        "print_time": False,
        "record_time": True,
        "calc_lam_p": False,
    }
    solver = ca.nlpsol("solver", "fatrop", problem, options)
    answer, steps = {"x": 0, "lam_x": 0, "lam_g": 0}, []
    for state in loop:
        warm = {"x0": answer["x"], "lam_x0": answer["lam_x"], "lam_g0": answer["lam_g"]}
        answer = solver(p=state, lbx=-limits, ubx=limits, lbg=0, ubg=0, **warm)
        stats = solver.stats()
        objective = float(answer["f"]) if stats["success"] else None
        steps.append({"seconds": stats["t_wall_total"], "iterations": stats["iter_count"], "objective": objective})
    runs.append(steps)
print(json.dumps(runs))
