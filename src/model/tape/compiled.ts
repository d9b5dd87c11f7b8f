// Replaces the interpreter by compiled functions once a problem has been evaluated often enough to pay for them.
import { scoped } from "../../wasm/arena.js";
import { compiled } from "../../wasm/host.js";
import { extension } from "../../wasm/extension.js";
import { kernels, type Kernels } from "../../wasm/kernels.js";

type Functions = typeof compiled.functions;

/** It belongs to a problem, and serves all of its tapes. Results are the same to the last bit, compiled or not. */
export class CompiledTape {
  private readonly instances = new WeakMap<Kernels, Functions>();
  private module: WebAssembly.Module | undefined;
  /** In evaluations of all derivatives. */
  private uses = 0;
  private breakEven: number | undefined;

  /** Tests set this to 0 or ∞. */
  static patience = 1;

  /** Gives a function to call before each evaluation of `tape`, with its share of the work on all derivatives. */
  attach(tape: number): (share: number) => void {
    const breakEven = CompiledTape.patience * (this.breakEven ??= extension().evaluationsToBreakEven(tape));
    let functions: Functions | undefined;
    return (share) => {
      if (!functions && (this.uses += share) >= breakEven) {
        functions = this.functionsFor(tape);
        extension().useCompiled(tape);
      }
      if (functions) compiled.functions = functions;
    };
  }

  private functionsFor(tape: number): Functions {
    const known = this.instances.get(kernels);
    if (known) return known;
    this.module ??= scoped(() => {
      const written = extension().compileTape(tape);
      const [start, end] = [false, true].map((side) => extension().moduleBytes(written, side) >>> 0);
      return new WebAssembly.Module(new Uint8Array(kernels.memory.buffer as ArrayBuffer, start, end - start));
    });
    const imports = { m: kernels.memory as WebAssembly.Memory, i: extension().interpretInFrame };
    const functions = Object.assign([], new WebAssembly.Instance(this.module, { m: imports }).exports);
    this.instances.set(kernels, functions);
    return functions;
  }
}
