/** The entries of one call: a name for one entry, or a name and the lengths of a nested array. */
type Block = string | { readonly name: string; readonly shape: readonly number[] };

/** The indices of the k-th entry of a nested array, the last running fastest. */
export function indicesOf(k: number, shape: readonly number[]): number[] {
  const indices = shape.slice();
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    indices[axis] = k % shape[axis];
    k = Math.floor(k / shape[axis]);
  }
  return indices;
}

/** Names of consecutive entries. One such as `x[3,1]` is spelled out only when it is asked for. */
export class NameList {
  private readonly blocks: Block[] = [];
  private readonly starts: number[] = [];
  private spelled: readonly string[] = [];
  length = 0;

  /** An entry added with an empty name is called `unnamed[index]`. */
  constructor(private readonly unnamed: string) {}

  add(name: string, shape?: readonly number[]): void {
    this.blocks.push(shape ? { name, shape } : name);
    this.starts.push(this.length);
    this.length += shape ? shape.reduce((count, length) => count * length) : 1;
  }

  at(index: number): string {
    let low = 0;
    for (let high = this.starts.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (this.starts[middle] <= index) low = middle;
      else high = middle;
    }
    const block = this.blocks[low];
    if (typeof block === "string") return block || `${this.unnamed}[${index}]`;
    return `${block.name}[${indicesOf(index - this.starts[low], block.shape).join()}]`;
  }

  first(count: number): readonly string[] {
    if (this.spelled.length !== count) this.spelled = Array.from({ length: count }, (_, index) => this.at(index));
    return this.spelled;
  }
}
