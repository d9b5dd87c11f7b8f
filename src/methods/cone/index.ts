/** Methods for problems over cones, by name. */
export const coneMethods = {};
