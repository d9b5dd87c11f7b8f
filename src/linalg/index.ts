export { analyzeLdl, ldl, type LdlAnalysis, type LdlFactors, type LdlOptions } from "./ldl-public.js";
export type { Inertia } from "./ldl.js";
