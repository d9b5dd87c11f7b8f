// The feasibility restoration phase: Wächter and Biegler (2006), section 3.3.
import type { Monitor } from "../../../parts/monitor.js";
import { BarrierProblem } from "./barrier-problem.js";
import { ElasticForm, RHO } from "./elastic-form.js";
import { FilterSearch } from "./filter-search.js";

/** The phase ends once the violation is down to this share of what it was. */
const KAPPA_RESTO = 0.9;
const LARGEST_KEPT_MULTIPLIER = 1e3;
const MOST_RECOVERIES = 5;

export class ElasticPhase {
  private readonly form: ElasticForm;
  private readonly elastic: BarrierProblem;
  private readonly search: FilterSearch;

  constructor(
    private readonly main: BarrierProblem,
    private readonly mainSearch: FilterSearch,
    private readonly monitor: Monitor,
  ) {
    this.form = new ElasticForm(main.nlp);
    this.elastic = new BarrierProblem(this.form, main.hessianKind, main);
    this.search = new FilterSearch(this.elastic, monitor.tolerance, 1e8);
  }

  /** Moves the main problem to a less infeasible point that its filter allows. False if the run has ended instead. */
  restore(): boolean {
    const { main, mainSearch, elastic, search, form, monitor } = this;
    mainSearch.filter.add(mainSearch.measures(main.point));
    main.point.y.fill(0);
    main.weigh(main.point);
    const from = mainSearch.measures(main.point);
    this.begin();
    for (let recoveries = 0; ;) {
      const outcome = search.advance();
      if (outcome !== "moved") {
        if (outcome === "exhausted" || ++recoveries > MOST_RECOVERIES) return this.giveUp();
        this.relax();
      }
      const { trial } = main;
      trial.x.copy(elastic.point.x);
      trial.y.fill(0);
      if (main.evaluate(trial)) {
        const reached = mainSearch.measures(trial);
        const allowed = mainSearch.filter.allows(reached) && mainSearch.filter.improves(from, reached);
        if (reached.theta <= KAPPA_RESTO * from.theta && allowed && trial.differentiate()) return this.finish();
      }

      elastic.measure();
      const violation = trial.constraints.normInf();
      const stationarity = elastic.stationarity(0);
      if (Math.max(elastic.violation, stationarity) <= monitor.tolerance) return this.giveUp();
      const { x, objective } = trial;
      const report = { x, y: main.point.y, objective, violation, step: search.alpha, barrier: elastic.mu };
      const error = Math.max(stationarity, main.dualError, 1);
      if (!monitor.continues({ ...report, stationarity: error, phase: "restoration" })) return false;
      if (search.lowerBarrier()) {
        form.anchor(main.point.x, Math.sqrt(elastic.mu));
        elastic.evaluate(elastic.point);
        form.gradient(elastic.point.x, elastic.point.gradient);
      }
    }
  }

  private begin(): void {
    const { main, elastic, form } = this;
    const { point, bounds } = elastic;
    elastic.mu = Math.max(main.mu, main.point.constraints.normInf());
    elastic.system.hessian.reset();
    form.anchor(main.point.x, Math.sqrt(elastic.mu));
    form.x(point.x).copy(main.point.x);
    point.y.fill(0);
    // The bounds on p and n lie between the lower and the upper bounds on x.
    const { lowers } = main.bounds;
    point.z.slice(0, lowers).copy(main.point.z);
    point.z.slice(bounds.lowers).copy(main.point.z.slice(lowers));
    point.z.clamp(0, RHO);
    this.relax();
  }

  /** Gives p and n their best values at the present x (33), which makes the elastic problem feasible. */
  private relax(): void {
    const { main, elastic, form } = this;
    const { point, mu, bounds } = elastic;
    const c = point.constraints;
    main.nlp.constraints(form.x(point.x), c);
    const [p, n, values] = [form.positive(point.x).data, form.negative(point.x).data, c.data];
    for (let i = 0; i < values.length; i++) {
      const size = Math.abs(values[i]);
      const lesser = (mu / (2 * RHO)) * (1 + mu / (Math.hypot(mu, RHO * size) + RHO * size));
      p[i] = values[i] > 0 ? lesser + size : lesser;
      n[i] = values[i] > 0 ? lesser : lesser + size;
    }
    point.z.slice(main.bounds.lowers, bounds.lowers).reciprocal(mu, point.x.slice(main.nlp.n));
    elastic.evaluate(point);
    point.differentiate();
    this.search.restart();
  }

  /** Takes the whole phase as one primal step, and moves z along the Newton step that goes with it. */
  private finish(): boolean {
    const { main } = this;
    const { point, trial, mu } = main;
    const slope = this.elastic.trial.z.slice(0, point.z.length).combine(1, trial.distance, -1, point.distance);
    const step = main.bounds.multiplierStep(mu, point.distance, point.z, slope, trial.z);
    trial.z.combine(1, point.z, point.z.stepToBoundary(step, Math.max(0.99, 1 - mu)), step);
    if (trial.z.normInf() > LARGEST_KEPT_MULTIPLIER) trial.z.fill(1);
    main.takeTrial();
    main.system.hessian.reset();
    return true;
  }

  private giveUp(): boolean {
    const { point } = this.elastic;
    const end = { x: this.form.x(point.x), y: point.y };
    this.main.nlp.constraints(end.x, point.constraints);
    if (point.constraints.normInf() > this.monitor.tolerance) {
      this.monitor.stop("conflict", "restoration cannot lower the violation", end);
    } else {
      this.monitor.stop("no-headway", "restoration found a feasible point that the filter rejects");
    }
    return false;
  }
}
