"""Pyomo models, each with a unique solution and unique multipliers unless its name says otherwise."""
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.environ import *

BOUND_SUFFIXES = ["ipopt_zL_out", "ipopt_zU_out"]


def blank():
    m = ConcreteModel()
    m.dual = Suffix(direction=Suffix.IMPORT_EXPORT)
    for name in BOUND_SUFFIXES:
        m.add_component(name, Suffix(direction=Suffix.IMPORT))
    return m


def pair(objective, *rows, sense=minimize, bounds=(None, None), start=0.5, **declared):
    """A model in x and y, of which the objective and each row are functions."""
    m = blank()
    m.x = Var(bounds=bounds, initialize=start, **declared)
    m.y = Var(bounds=bounds, initialize=start)
    if objective:
        m.o = Objective(expr=objective(m.x, m.y), sense=sense)
    m.c = ConstraintList()
    for row in rows:
        m.c.add(row(m.x, m.y))
    return m


def hs71(sense=minimize):
    m = blank()
    m.x = x = Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    m.least = Param(initialize=25, mutable=True)
    m.o = Objective(expr=int(sense) * (x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]), sense=sense)
    m.product = Constraint(expr=x[0] * x[1] * x[2] * x[3] >= m.least)
    m.sphere = Constraint(expr=sum(x[j] ** 2 for j in x) == 40)
    return m


def every_side(sense, term=lambda d: d**2 + d**4 / 10):
    """A lower and an upper bound, rows of all four kinds and a fixed pair of bounds are all active."""
    m = blank()
    targets = [-2, 3, -3, 4, 5, -4, 2, 1]
    m.x = x = Var(range(8), initialize=0.3, bounds=lambda m, j: [(0, None), (-1, 1)][j] if j < 2 else (None, None))
    x[7].bounds = (2, 2)
    m.o = Objective(expr=int(sense) * sum(term(x[j] - t) for j, t in enumerate(targets)), sense=sense)
    m.above = Constraint(expr=x[2] + 0.1 * x[3] >= 0)
    m.below = Constraint(expr=x[3] + 0.1 * x[4] <= 1)
    m.top = Constraint(expr=(-1, x[4] + 0.1 * x[5], 1))
    m.bottom = Constraint(expr=(-1, x[5] + 0.1 * x[6], 1))
    m.equal = Constraint(expr=x[6] + 0.1 * x[2] == 0)
    return m


def linear(sense):
    s = int(sense)
    rows = [lambda x, y: x + 2 * y <= 4, lambda x, y: x - y >= -5]
    return pair(lambda x, y: s * (-3 * x - 2 * y), *rows, sense=sense, bounds=(0, 3))


def rosenbrock():
    return pair(lambda x, y: (1 - x) ** 2 + 100 * (y - x**2) ** 2, start=-1.2)


def slow():
    """It takes hundreds of iterations, and so outlasts a tick of the CPU clock."""
    m = blank()
    m.x = x = Var(range(300), initialize=-1.2)
    m.o = Objective(expr=sum((1 - x[j]) ** 2 + 100 * (x[j + 1] - x[j] ** 2) ** 2 for j in range(299)))
    m.c = Constraint(expr=x[0] * x[299] <= 9)
    return m


def infeasible():
    return pair(lambda x, y: x + y, lambda x, y: x**2 + y**2 <= 1, lambda x, y: x + y >= 3)


def unbounded():
    return pair(lambda x, y: -(x**2) - y, lambda x, y: x - y >= 0)


def named_expressions():
    m = pair(None)
    m.e = Expression(expr=exp(m.x) + 2 * m.y)
    m.f = Expression(expr=m.e**2 + m.x)
    m.o = Objective(expr=m.f + (m.y - 3) ** 2 + m.x**2)
    m.c.add(m.e + m.f >= 9)
    return m


def blocks():
    m = blank()

    def unit(b, k):
        b.flow = Var(bounds=(0, 2), initialize=1)
        b.cost = Var(initialize=1)
        b.law = Constraint(expr=b.cost == k * b.flow**2 + exp(b.flow / 2))

    m.unit = Block([1, 2, 3], rule=unit)
    m.demand = Constraint(expr=sum(b.flow for b in m.unit.values()) == 4)
    m.o = Objective(expr=sum(b.cost for b in m.unit.values()))
    return m


def control():
    m = blank()
    m.t = ContinuousSet(bounds=(0, 1))
    m.x = Var(m.t, initialize=1)
    m.u = Var(m.t, initialize=0)
    m.rate = DerivativeVar(m.x)
    m.law = Constraint(m.t, rule=lambda m, t: m.rate[t] == m.u[t] - m.x[t] ** 3)
    m.x[0].fix(1)
    TransformationFactory("dae.collocation").apply_to(m, nfe=10, ncp=3)
    m.o = Objective(expr=sum(m.x[t] ** 2 + m.u[t] ** 2 for t in m.t))
    return m


def scaled():
    m = pair(lambda x, y: (x / 1e4 - 2) ** 2 + (y - 1) ** 4 + y**2, lambda x, y: x + 1e4 * y <= 1e4)
    m.scaling_factor = Suffix(direction=Suffix.EXPORT)
    m.scaling_factor.update([(m.x, 1e-4), (m.c[1], 1e-4), (m.o, 2)])
    return m


def with_change(make, change):
    m = make()
    change(m)
    return m


def foreign_suffixes(m):
    m.priority = Suffix(direction=Suffix.EXPORT, datatype=Suffix.INT)
    m.priority.update([(m.x[0], 3), (m.product, -1), (m.o, 2), (m, 7)])
    m.rc = Suffix(direction=Suffix.IMPORT)


def near(x, y):
    return (x - 2) ** 2 + (y - 1) ** 2


def beside(term):
    return pair(lambda x, y: near(x, y) + term(x, y), bounds=(0.2, 5))


SOLVABLE = {
    "Hock and Schittkowski 71": hs71,
    "every side, minimized": lambda: every_side(minimize),
    "every side, maximized": lambda: every_side(maximize),
    "a QP, minimized": lambda: every_side(minimize, lambda d: d**2),
    "a QP, maximized": lambda: every_side(maximize, lambda d: d**2),
    "an LP, minimized": lambda: linear(minimize),
    "an LP, maximized": lambda: linear(maximize),
    "no constraints": rosenbrock,
    "bounds alone": lambda: pair(lambda x, y: exp(x) + (y - 3) ** 4, bounds=(0, 1)),
    "no objective": lambda: pair(None, lambda x, y: x**2 + y**2 == 2, lambda x, y: x == y**3),
    "a constant objective": lambda: pair(lambda x, y: 7, lambda x, y: exp(x) == 2, lambda x, y: x + y == 1),
    "no starting values": lambda: pair(near, lambda x, y: x**2 + y**2 <= 1, start=None),
    "a start outside the bounds": lambda: pair(lambda x, y: x * log(x) + y - log(y), bounds=(0, 5), start=0),
    "a fixed variable": lambda: with_change(hs71, lambda m: m.x[0].fix(1.5)),
    "a deactivated row": lambda: with_change(hs71, lambda m: m.product.deactivate()),
    "a row of one variable": lambda: pair(near, lambda x, y: 2 * x <= 1, lambda x, y: y == 3),
    "an unused variable": lambda: pair(lambda x, y: cosh(x - 1)),
    "named expressions": named_expressions,
    "Expr_if": lambda: pair(lambda x, y: Expr_if(IF=x >= 1, THEN=(x - 3) ** 2, ELSE=8 - 4 * x) + (y - x) ** 2),
    "abs, away from its kink": lambda: pair(lambda x, y: abs(x) + near(x, y)),
    "trigonometry": lambda: beside(lambda x, y: sin(x) + cos(y) + tan(x / 9) + atan(y) + asin(x / 9) * acos(y / 9)),
    "hyperbolic functions": lambda: beside(lambda x, y: sinh(x) + tanh(y) + asinh(x) + acosh(y + 9) + atanh(x / 9)),
    "powers and quotients": lambda: beside(lambda x, y: x**y + 2**x + sqrt(y) + log10(x) + 1 / (x * y)),
    "blocks": blocks,
    "collocation": control,
    "the suffix scaling_factor": scaled,
    "suffixes for other solvers": lambda: with_change(hs71, foreign_suffixes),
}

UNSOLVABLE = {
    "infeasible": infeasible,
    "an infeasible LP": lambda: pair(lambda x, y: x, lambda x, y: x + y >= 3, bounds=(0, 1)),
    "unbounded": unbounded,
    "undefined at the start": lambda: pair(lambda x, y: log(x) ** 2 + y**2, start=-1),
}
