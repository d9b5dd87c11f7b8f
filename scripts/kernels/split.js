// Splits the kernels into a core and an extension, so that a page which needs only the core downloads no more.
import binaryen from "assemblyscript/binaryen";

const { SIMD128, BulkMemory, BulkMemoryOpt = 0, MutableGlobals, NontrappingFPToInt, SignExt } = binaryen.Features;
const FEATURES = SIMD128 | BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt;

/** Reads a module, lets `change` at it, and drops all that its exports do not reach. */
function trimmed(binary, change) {
  const module = binaryen.readBinary(binary);
  module.setFeatures(FEATURES);
  change(module);
  module.runPasses(["remove-unused-module-elements"]);
  return module;
}

const listed = (count, entry) => Array.from({ length: count }, (_, k) => entry(k));
const functionsOf = (of) => listed(of.getNumFunctions(), (k) => binaryen.getFunctionInfo(of.getFunctionByIndex(k)));
const globalsOf = (of) => listed(of.getNumGlobals(), (k) => binaryen.getGlobalInfo(of.getGlobalByIndex(k)));

/**
 * The extension has the exports named in `moved`, and what only they reach. It imports the rest from the module "core",
 * which also fills the memory that both share.
 */
export function split(binary, moved, keepsNames) {
  binaryen.setDebugInfo(keepsNames);
  binaryen.setOptimizeLevel(3);
  binaryen.setGenerateStackIR(true);
  binaryen.setOptimizeStackIR(true);
  const names = WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => name);
  const core = trimmed(binary, (module) => moved.forEach((name) => module.removeExport(name)));
  const defined = (entries) => entries.filter(({ base }) => !base);

  const extension = trimmed(binary, (module) => {
    for (const name of names) if (!moved.includes(name)) module.removeExport(name);
    for (const [k, { name, params, results }] of defined(functionsOf(core)).entries()) {
      module.removeFunction(name);
      module.addFunctionImport(name, "core", `f${k}`, params, results);
    }
    for (const [k, { name, type, mutable }] of globalsOf(core).entries()) {
      module.removeGlobal(name);
      module.addGlobalImport(name, "core", `g${k}`, type, mutable);
    }
  });
  // Binaryen's interface cannot remove data or the start function, so that is done in the text.
  const text = extension.emitText().replace(/^ \((data|start) .*\n/gm, "");
  const parsed = binaryen.parseText(text);
  parsed.setFeatures(FEATURES);
  parsed.runPasses(["remove-unused-module-elements"]);

  const borrowed = (entries) => entries.filter(({ module }) => module === "core");
  for (const { name, base } of borrowed(functionsOf(parsed))) core.addFunctionExport(name, base);
  for (const { name, base } of borrowed(globalsOf(parsed))) core.addGlobalExport(name, base);
  return [core, parsed].map((module) => {
    if (!module.validate()) throw new Error("the kernels could not be split");
    return module.emitBinary();
  });
}
