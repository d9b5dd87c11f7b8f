import { defineConfig } from "vitest/config";

// These tests need Pyomo and Ipopt, so `npm test` leaves them out.
export default defineConfig({ test: { include: ["test/pyomo/*.test.ts"] } });
