/** How often each function was computed. */
export interface Evaluations {
  objective: number;
  constraints: number;
  gradient: number;
  jacobian: number;
  hessian: number;
  hessianProducts: number;
}

export function noEvaluations(): Evaluations {
  return { objective: 0, constraints: 0, gradient: 0, jacobian: 0, hessian: 0, hessianProducts: 0 };
}
