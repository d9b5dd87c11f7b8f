// Elementary functions of arrays whose length is padded to be even.
import { F64s } from "../arrays";

export function exponentials(count: i32, x: F64s, out: F64s): void {
  for (let e = 0; e < count; e++) out[e] = Math.exp(x[e]);
  out[(count - 1) | 1] = out[count - 1];
}

export function logarithms(count: i32, x: F64s, out: F64s): void {
  for (let e = 0; e < count; e++) out[e] = Math.log(x[e]);
  out[(count - 1) | 1] = out[count - 1];
}

export function sines(count: i32, x: F64s, cosine: bool, out: F64s): void {
  for (let e = 0; e < count; e++) out[e] = cosine ? Math.cos(x[e]) : Math.sin(x[e]);
  out[(count - 1) | 1] = out[count - 1];
}
