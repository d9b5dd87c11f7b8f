import { typicalSize } from "../../linalg/measures/size-hints.js";
import { Workspaces, type Qp } from "../../model/qp.js";
import { KeptSizes } from "./kept-sizes.js";
import { QpCopy } from "./qp-copy.js";
import type { Sizes, Subject } from "./sizes.js";

/** Sizes serve until the typical entry of q or of a bound has changed by this factor. */
const CHANGE = 8;

/** What a QP that is solved again and again keeps: its scaled copy with the methods' workspaces, and its sizes. */
export class KeptQp extends QpCopy {
  private readonly kept: KeptSizes;
  private magnitudes: number[] | undefined;

  constructor(source: Qp) {
    super(source, new Workspaces());
    this.kept = new KeptSizes(source);
  }

  override matricesChanged(): void {
    super.matricesChanged();
    this.magnitudes = undefined;
  }

  sizes(subject: Subject): Sizes {
    const { q, lower, upper, constraintLower, constraintUpper } = this.source;
    const magnitudes = [q.normInf(), ...[q, lower, upper, constraintLower, constraintUpper].map(typicalSize)];
    const alike = (before: number, k: number) => before <= CHANGE * magnitudes[k] && magnitudes[k] <= CHANGE * before;
    const outdated = !this.magnitudes?.every(alike);
    const sizes = this.kept.of(subject, outdated);
    if (outdated) this.magnitudes = magnitudes;
    return sizes;
  }
}
