/** The published primal-dual methods, by name. */
export const primalDualMethods = {};
