import { coneMethods } from "../../methods/cone/index.js";
import { newtonKrylovMethods, primalDualMethods, sqpMethods } from "../../methods/nlp/index.js";
import { interiorPoint } from "../../methods/nlp/interior-point/index.js";
import { levenbergMarquardt } from "../../methods/nlp/levenberg-marquardt/index.js";
import { qpMethods } from "../../methods/qp/index.js";
import type { Method } from "../../methods/method.js";
import { readSettings } from "../../settings.js";

const typedMethods = {
  "interior-point": interiorPoint,
  "levenberg-marquardt": levenbergMarquardt,
  ...qpMethods,
  ...primalDualMethods,
  ...sqpMethods,
  ...newtonKrylovMethods,
  ...coneMethods,
};

/** The named methods with the types of their options. */
export type Methods = typeof typedMethods;

/** Every named method. `auto` is not one: it chooses among these. */
export const methods: Readonly<Record<string, Method>> = typedMethods;

const defaults: Record<string, Record<string, unknown>> = {};

/** A method's default options, with these changes. */
export function settingsOf(name: string, changes?: object): Readonly<Record<string, unknown>> {
  const found = (defaults[name] ??= readSettings("options", methods[name].settings));
  return changes ? Object.assign({}, found, changes) : found;
}

export const AUTO_SUMMARY = "any problem: picks methods by its structure, and tries another when one fails";
