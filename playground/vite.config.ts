import { defineConfig } from "vite";
import { AUTO_SUMMARY, methods } from "../src/solve/iterate/method-table.js";

const summaries = Object.entries(methods).map(([name, { summary }]) => [name, summary]);

export default defineConfig({
  base: "./",
  // The page needs the methods' names, while their code runs in workers only.
  define: { METHOD_SUMMARIES: JSON.stringify(Object.fromEntries([["auto", AUTO_SUMMARY], ...summaries])) },
  // Without the workers among the entries, their dependencies are found late and the page reloads.
  optimizeDeps: { entries: ["index.html", "src/**/worker.ts"] },
  cacheDir: "../build/vite",
  server: { host: "localhost" },
  worker: { format: "es" },
  build: { target: "es2022", chunkSizeWarningLimit: 1000 },
});
