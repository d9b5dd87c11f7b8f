import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

/** From the top down. A layer imports only from those after it. */
const LAYERS = ["cli", "queue", "worker", "node", "io", "solve", "methods", "parts", "model", "linalg", "wasm"];
const NODE_LAYERS = ["cli", "queue", "worker", "node"];

const layerRules = LAYERS.map((layer, depth) => {
  const patterns = [];
  if (depth > 0) {
    const above = LAYERS.slice(0, depth).join("|");
    patterns.push({ regex: `^(\\.\\./)+(${above})/`, message: "Imports point down the layers only." });
  }
  if (!NODE_LAYERS.includes(layer)) patterns.push({ regex: "^node:", message: "This layer also runs in browsers." });
  if (depth < LAYERS.indexOf("model")) {
    patterns.push({ regex: "/wasm/kernels", message: "Call kernels through the typed objects of src/linalg." });
  }
  return { files: [`src/${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

export default ts.config(
  { ignores: ["**/dist", "build", "src/wasm/generated"] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["src/**"], rules: { "@typescript-eslint/explicit-module-boundary-types": "error" } },
  // AssemblyScript has 64-bit integer literals, and walks linked records from `this`.
  { files: ["assembly/**"], rules: { "no-loss-of-precision": "off", "@typescript-eslint/no-this-alias": "off" } },
  layerRules,
  {
    files: ["playground/**", "kernel-cases/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex: "/(bench|test)/", message: "This ships in a page." }] }],
    },
  },
);
