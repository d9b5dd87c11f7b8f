import { defineConfig } from "vitest/config";

// These tests start redis-server, so `npm test` leaves them out. Most of their time is spent waiting for locks to lapse.
export default defineConfig({
  test: {
    include: ["test/queue/served/*.test.ts"],
    testTimeout: 90_000,
    hookTimeout: 60_000,
    maxConcurrency: 8,
    expect: { poll: { timeout: 20_000 } },
  },
});
