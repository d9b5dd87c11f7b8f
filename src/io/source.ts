/** What a format's reader is given. */
export interface Source {
  /** As `unpack` leaves them. */
  readonly bytes: Uint8Array;
  /** What messages call the file. */
  readonly file: string;
  readonly relaxIntegers: boolean;
  /** The unpacked file of the same stem with this extension, if there is one. */
  companion(extension: "col" | "row"): Uint8Array | undefined;
}
