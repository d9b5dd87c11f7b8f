// Small Matrix Market files, each with the matrix that it holds.
import type { Rows } from "./plain-matrix.js";

/** `body` has "|" for line ends. */
export const mtx = (kind: string, body: string): string =>
  `%%MatrixMarket matrix ${kind}\n% crème\n${body.replaceAll("|", "\n")}\n`;

export const SAMPLE_MATRICES: Record<string, [text: string, matrix: Rows]> = Object.fromEntries(
  (
    [
      [
        "coordinate real general",
        "2 3 4|2 3 -2.5E-1|1 1 1|1 2 .5|1 1 3.",
        [
          [4, 0.5, 0],
          [0, 0, -0.25],
        ],
      ],
      [
        "coordinate real symmetric",
        "3 3 4|1 1 2|2 1 -2.5E-1|3 2 1e2|3 3 -1",
        [
          [2, -0.25, 0],
          [-0.25, 0, 100],
          [0, 100, -1],
        ],
      ],
      [
        "coordinate integer skew-symmetric",
        "2 2 1|2 1 +7",
        [
          [0, -7],
          [7, 0],
        ],
      ],
      [
        "coordinate pattern symmetric",
        "2 2 2|1 2|2 2",
        [
          [0, 1],
          [1, 1],
        ],
      ],
      [
        "array real general",
        "2 3|1|2|0|4|5|6",
        [
          [1, 0, 5],
          [2, 4, 6],
        ],
      ],
      [
        "array double symmetric",
        "2 2|1|2|3",
        [
          [1, 2],
          [2, 3],
        ],
      ],
      [
        "array integer skew-symmetric",
        "3 3|1|2|3",
        [
          [0, -1, -2],
          [1, 0, -3],
          [2, 3, 0],
        ],
      ],
    ] satisfies [string, string, Rows][]
  ).map(([kind, body, matrix]) => [kind, [mtx(kind, body), matrix]]),
);
