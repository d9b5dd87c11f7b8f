import { coneInteriorPoint } from "./interior-point/index.js";
import { coneTrustRegion } from "./trust-region/index.js";

/** Methods for problems over cones, by name. */
export const coneMethods = { "cone-interior-point": coneInteriorPoint, "cone-trust-region": coneTrustRegion };
