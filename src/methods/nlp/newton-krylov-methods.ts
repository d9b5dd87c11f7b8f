/** The matrix-free Newton methods, by name. */
export const newtonKrylovMethods = {};
