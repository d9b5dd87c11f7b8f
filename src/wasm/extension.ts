// The kernels of the tape and of fits. They are a module of their own, which a page that only calls `minimize` leaves out.
import { BINARY } from "./generated/extension.js";
import type { Extension } from "./generated/exports.js";
import { host } from "./host.js";
import { compile, kernels, type Kernels } from "./kernels.js";

export type { Extension };

const instances = /* @__PURE__ */ new WeakMap<Kernels, Extension>();
let compiled: WebAssembly.Module | undefined;

/** They share the memory and the arenas of the current `kernels`. */
export function extension(): Extension {
  let instance = instances.get(kernels);
  if (!instance) {
    const imports = { host, env: { memory: kernels.memory }, core: kernels } as unknown as WebAssembly.Imports;
    instance = new WebAssembly.Instance((compiled ??= compile(BINARY)), imports).exports as unknown as Extension;
    instances.set(kernels, instance);
  }
  return instance;
}
