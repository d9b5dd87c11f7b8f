import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: [
      "test/browser/**",
      "test/engines/**",
      "test/package/installed/**",
      "test/queue/served/**",
      "test/pyomo/**",
    ],
    isolate: false,
    testTimeout: 60_000,
  },
});
