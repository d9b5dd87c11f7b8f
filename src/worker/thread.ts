// The script that every worker runs.
import { expose } from "comlink";
import { callerEndpoint } from "./endpoint.js";
import { service } from "./service.js";

const endpoint = callerEndpoint();
// Reports share the channel of the answers, so that they arrive first.
expose(
  service((report) => endpoint.postMessage({ report })),
  endpoint,
);
