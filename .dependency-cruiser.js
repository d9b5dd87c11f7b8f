// Refuses circles of imports, those of types too. The layers are in eslint.config.js.
export default {
  forbidden: [{ name: "no-circle", severity: "error", from: {}, to: { circular: true } }],
  options: { tsPreCompilationDeps: true, exclude: ["node_modules", "/generated/", "/dist/"] },
};
