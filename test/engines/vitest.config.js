import { defineConfig } from "vitest/config";

// These tests need Firefox, Deno and Bun, so `npm test` leaves them out.
export default defineConfig({
  test: { include: ["test/engines/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 },
});
