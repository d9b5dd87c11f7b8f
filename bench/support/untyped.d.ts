// What the benchmarks use of packages that come without types.
declare module "cli-progress" {
  export class SingleBar {
    constructor(options: { format: string; clearOnComplete: boolean });
    start(total: number, value: number, payload: object): void;
    update(value: number, payload: object): void;
    stop(): void;
  }
}

declare module "quadprog" {
  export function solveQP(...arrays: unknown[]): { solution: number[]; value: number[]; message: string };
}
