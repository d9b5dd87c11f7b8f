"""Ordinary uses of Pyomo. Each takes a command, and returns facts that must be the same as with native Ipopt."""
import logging
from pathlib import Path

from pyomo.common.fileutils import Executable
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.contrib import appsi
from pyomo.contrib.parmest.utils.ipopt_solver_wrapper import ipopt_solve_with_stats
from pyomo.contrib.solver.solvers.ipopt import Ipopt
from pyomo.environ import *

from models import *

IPOPT, BOTH = ["karush-ipopt"], ["karush-ipopt", "karush"]
USES = {}


def use(name, commands=IPOPT):
    return lambda function: USES.setdefault(name, (commands, function))


def named(values):
    return {component.name: number for component, number in values.items()}


def point(m):
    return {v.name: v.value for v in m.component_data_objects(Var)}


def solution(m):
    facts = {"x": point(m), "dual": named(m.dual)}
    for name in BOUND_SUFFIXES:
        # Of two equal bounds, Ipopt lists only the one that pushes.
        facts[name] = {v.name: z for v, z in m.component(name).items() if z != 0 or v.lb != v.ub}
    return facts


def patient(solver):
    """Pyomo waits two seconds for a version, which a busy machine may need to start a process."""
    solver._version_timeout = 60
    return solver


def classic(command):
    return SolverFactory("asl:karush") if command == "karush" else SolverFactory("ipopt", executable=command)


def ending(command, m, **keywords):
    solver = classic(command).solve(m, load_solutions=False, **keywords).solver
    return [str(solver.status), str(solver.termination_condition)]


def solved(command, m, **keywords):
    assert_optimal_termination(classic(command).solve(m, **keywords))
    return solution(m)


def iterations(command, m, **options):
    classic(command).solve(m, options=options, logfile="run.log")
    return sum(line[:4].strip().isdigit() for line in Path("run.log").read_text().splitlines()) - 1


def refused(action):
    try:
        action()
    except Exception as error:
        return type(error).__name__
    raise AssertionError("it was not refused")


# The two commands solve alike, so most models need only one of them.
for name, make in SOLVABLE.items():
    use(name, BOTH if "imized" in name else IPOPT)(lambda command, make=make: solved(command, make()))
for name, make in UNSOLVABLE.items():
    use(name, BOTH)(lambda command, make=make: ending(command, make()))

for name, make, options in [
    ("tol", hs71, {"tol": 1e-10, "print_level": 0}),
    ("limited-memory", hs71, {"hessian_approximation": "limited-memory"}),
    ("mu_init and bound_push", hs71, {"mu_init": 1e-3, "bound_push": 1e-4}),
    ("ignored options", hs71, {"linear_solver": "mumps", "mu_strategy": "adaptive", "halt_on_ampl_error": "yes"}),
    ("no scaling", hs71, {"nlp_scaling_method": "none"}),
    ("user scaling", scaled, {"nlp_scaling_method": "user-scaling"}),
]:
    use(name)(lambda command, make=make, options=options: solved(command, make(), options=options))

for name, options, commands in [
    ("max_iter", {"max_iter": 2}, BOTH),
    ("max_cpu_time", {"max_cpu_time": 1e-9}, BOTH),
    ("options for the file", {"OF_max_iter": 2, "OF_mu_strategy": "adaptive"}, IPOPT),
]:
    use(name, commands)(lambda command, options=options: ending(command, slow(), options=options))


@use("an unknown option", BOTH)
def _(command):
    return refused(lambda: solved(command, hs71(), options={"tolerence": 1}))


@use("ipopt.opt overrules the arguments")
def _(command):
    Path("ipopt.opt").write_text("# limits\nmax_iter 3  # few\n")
    return iterations(command, slow(), max_iter=7)


@use("option_file_name")
def _(command):
    Path("ipopt.opt").write_text("max_iter 3\n")
    Path("mine.opt").write_text("max_iter 4\n")
    return iterations(command, slow(), option_file_name="mine.opt")


@use("a negative obj_scaling_factor")
def _(command):
    m = hs71()
    m.o.expr = -m.o.expr
    return solved(command, m, options={"obj_scaling_factor": -1})


@use("constr_viol_tol")
def _(command):
    m = pair(near, lambda x, y: 1e4 * (x**2 + y**2) <= 1e4)
    solved(command, m, options={"tol": 1e-3, "constr_viol_tol": 1e-7, "bound_relax_factor": 0})
    assert value(m.c[1].body) <= 1e4 + 1e-7
    return round(m.x.value, 3)


@use("acceptable_tol")
def _(command):
    options = {"tol": 1e-30, "acceptable_tol": 1e-3, "acceptable_iter": 1, "max_iter": 8}
    solver = classic(command).solve(hs71(), options=options).solver
    return [solver.id, "Solved To Acceptable Level" in solver.message]


@use("integer variables are relaxed")
def _(command):
    return solved(command, pair(lambda x, y: near(3 * x, y), domain=Binary))


@use("bounds of 1e20 are none")
def _(command):
    return ending(command, pair(lambda x, y: -(x**2) + y**2, bounds=(-1e20, 1e20)))


@use("tee, labels and kept files", BOTH)
def _(command):
    with capture_output() as shown:
        facts = solved(command, blocks(), tee=True, symbolic_solver_labels=True, keepfiles=True, timelimit=60)
    assert "objective" in shown.getvalue()
    return facts


@use("the message, and a solution that is loaded later")
def _(command):
    m = hs71()
    results = classic(command).solve(m, load_solutions=False)
    m.solutions.load_from(results)
    return ["Optimal Solution Found" in results.solver.message, results.solver.id, solution(m)]


@use("the version and the linear solvers")
def _(command):
    solver = patient(classic(command))
    return [solver.available(), solver.version()[:2], solver.has_linear_solver("mumps")]


@use("asl:")
def _(command):
    m = every_side(maximize)
    assert_optimal_termination(SolverFactory(f"asl:{command}").solve(m, options={"mu_strategy": "adaptive"}))
    return solution(m)


@use("a new parameter, with the old duals", BOTH)
def _(command):
    m = hs71()
    solved(command, m)
    m.least = 27
    return solved(command, m)


for sense in [minimize, maximize]:

    @use(f"a warm start, to {sense}", BOTH)
    def _(command, sense=sense):
        m = hs71(sense)
        cold = iterations(command, m)
        for side in "LU":
            m.add_component(f"ipopt_z{side}_in", Suffix(direction=Suffix.EXPORT))
            m.component(f"ipopt_z{side}_in").update(m.component(f"ipopt_z{side}_out"))
        options = {"warm_start_init_point": "yes"}
        if command != "karush":
            options.update(warm_start_bound_push=1e-9, warm_start_mult_bound_push=1e-9, mu_init=1e-9)
        assert iterations(command, m, **options) <= min(2, cold - 3)
        return solution(m)


@use("parmest reads output_file")
def _(command):
    results, solved, count, seconds, _ = ipopt_solve_with_stats(hs71(), classic(command))
    return [solved, count > 3, seconds >= 0]


def contrib(command, m, **keywords):
    """Pyomo warns of a log that it cannot parse."""
    with LoggingIntercept(level=logging.WARNING) as warnings:
        results = patient(Ipopt(executable=command)).solve(m, writer_config={"linear_presolve": False}, **keywords)
    assert warnings.getvalue() == "", warnings.getvalue()
    return results


@use("contrib.solver: the version")
def _(command):
    solver = patient(Ipopt(executable=command))
    return [bool(solver.available()), solver.version()[:2], solver.has_linear_solver("mumps")]


for sense in [minimize, maximize]:

    @use(f"contrib.solver: {sense}")
    def _(command, sense=sense):
        m = every_side(sense)
        results = contrib(command, m, solver_options={"mu_strategy": "monotone", "acceptable_iter": 9}, time_limit=60)
        info, loader = results.extra_info, results.solution_loader
        assert len(info.iteration_log) == info.iteration_count + 1 and results.timing_info["IPOPT"] >= 0
        assert abs(abs(info.incumbent_objective) - abs(results.incumbent_objective)) < 1e-6
        errors = [info.constraint_violation, info.dual_infeasibility, info.complementarity_error]
        return [results.incumbent_objective, errors, solution(m), named(loader.get_reduced_costs())]

    @use(f"APPSI: {sense}")
    def _(command, sense=sense):
        m, solver = every_side(sense), persistent(command)
        solver.ipopt_options.update(tol=1e-9, acceptable_iter=9)
        objective = solver.solve(m).best_feasible_objective
        return [solver.version()[:2], objective, point(m), named(solver.get_duals()), named(solver.get_reduced_costs())]


def persistent(command):
    solver = patient(appsi.solvers.Ipopt())
    solver.config.executable = Executable(command)
    return solver


for name, make, options in [
    ("infeasible", infeasible, {}),
    ("unbounded", unbounded, {}),
    ("max_iter", hs71, {"max_iter": 2}),
    ("max_cpu_time", slow, {"max_cpu_time": 1e-9}),
]:

    @use(f"contrib.solver: {name}")
    def _(command, make=make, options=options):
        keywords = {"raise_exception_on_nonoptimal_result": False, "load_solutions": False}
        results = contrib(command, make(), solver_options=options, **keywords)
        return [str(results.termination_condition), str(results.solution_status)]

    @use(f"APPSI: {name}")
    def _(command, make=make, options=options):
        m, solver = make(), persistent(command)
        # APPSI cannot read Ipopt's answer unless there are bounds on both sides.
        m.spare = Var(bounds=(0, 1))
        m.o.expr += m.spare
        solver.config.load_solution = False
        solver.ipopt_options.update(options)
        return str(solver.solve(m).termination_condition)


@use("APPSI: a new parameter")
def _(command):
    m, solver = hs71(), persistent(command)
    solver.solve(m)
    m.least = 27
    return [solver.solve(m).best_feasible_objective, point(m)]


@use("contrib.solver behind SolverFactory")
def _(command):
    m = scaled()
    assert_optimal_termination(patient(SolverFactory("ipopt_v2", executable=command)).solve(m))
    return [point(m), named(m.dual)]
