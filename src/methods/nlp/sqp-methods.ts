/** The SQP, restoration and dual methods, by name. */
export const sqpMethods = {};
