/** Methods for quadratic programs, by name. */
export const qpMethods = {};
