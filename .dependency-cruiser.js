// Refuses circles of imports and imports between methods, those of types too. The layers are in eslint.config.js.
export default {
  forbidden: [
    { name: "no-circle", severity: "error", from: {}, to: { circular: true } },
    {
      name: "no-import-between-methods",
      comment: "A method is one file or folder in its family's folder. What two of them need belongs in src/parts.",
      severity: "error",
      // Only a family's table, index.ts, gathers methods.
      from: { path: "^src/methods/([^/]+/[^/.]+)", pathNot: "^src/methods/[^/]+/index[.]ts$" },
      to: { path: "^src/methods/[^/]+/", pathNot: "^src/methods/$1(/|[.]ts$)" },
    },
    {
      name: "no-import-between-newton-methods",
      comment: "These two methods share a folder, but neither uses the other.",
      severity: "error",
      from: { path: "^src/methods/nlp/newton-krylov/" },
      to: { path: "^src/methods/nlp/newton-krylov/[^/]+-newton[.]ts$" },
    },
  ],
  options: { tsPreCompilationDeps: true, exclude: ["node_modules", "/generated/", "/dist/"] },
};
