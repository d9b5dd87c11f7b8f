/** How many random cases a test tries. KARUSH_FUZZ_RUNS asks for a longer run. */
export const fuzzRuns = (usual: number): number => Number(process.env.KARUSH_FUZZ_RUNS ?? usual);
