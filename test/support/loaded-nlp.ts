import { functionNlp } from "../../src/model/functions/function-nlp.js";
import { readFunctions } from "../../src/model/functions/read.js";
import { FirstOrder } from "../../src/parts/first-order.js";

/** The start of a problem of plain functions, with its derivatives. Call it inside an arena. */
export function startOf(problem): FirstOrder {
  const at = new FirstOrder(functionNlp(readFunctions(problem)));
  at.begin();
  return at;
}
