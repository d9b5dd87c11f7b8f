// The two spellings of an .nl file's body. Both hold the same records: a letter or not, then numbers.
import { ParseError } from "../../errors.js";
import { MAX_NAME } from "../limits.js";
import { decodeText } from "../text/encoding.js";
import { END, Scanner } from "../text/scanner.js";

export interface Tokens {
  /** Starts a record and takes its letter, or gives END. */
  letter(): number;
  /** Starts a record that has no letter. */
  record(): void;
  endLine(): void;
  /** Never negative. */
  integer(): number;
  opcode(): number;
  /** An integer of either sign. A binary file gives it `size` bytes, or else as many as its other integers. */
  signed(size?: 2 | 4): number;
  number(): number;
  finiteNumber(): number;
  word(): string;
  fail(reason: string): never;
}

/** The bytes that a binary file gives to these. */
export interface Widths {
  readonly opcode: 2 | 4;
  readonly integer: 4 | 8;
}

/** By the first letter of the file. A text file starts with "g". */
export const BINARY_KINDS: Readonly<Record<string, Widths | undefined>> = {
  b: { opcode: 4, integer: 4 },
  z: { opcode: 2, integer: 4 },
  h: { opcode: 2, integer: 8 },
};

const HASH = 35;

export class TextTokens extends Scanner implements Tokens {
  constructor(bytes: Uint8Array, file: string) {
    super(bytes, file, HASH);
  }

  letter(): number {
    const { bytes, at } = this;
    const byte = at < bytes.length && bytes[at] > HASH ? bytes[at] : this.nextLine();
    if (byte !== END) this.at++;
    return byte;
  }

  record(): void {
    if (this.at >= this.bytes.length || this.bytes[this.at] <= HASH) this.nextLine();
  }

  opcode(): number {
    return this.integer();
  }

  signed(): number {
    return this.finiteNumber();
  }
}

export class BinaryTokens implements Tokens {
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly file: string,
    private at: number,
    private readonly littleEndian: boolean,
    private readonly widths: Widths,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  letter(): number {
    return this.at < this.bytes.length ? this.bytes[this.at++] : END;
  }

  record(): void {}

  endLine(): void {}

  integer(size = this.widths.integer): number {
    const value = this.signed(size);
    return value >= 0 ? value : this.fail(`expected a whole number, found ${value}`);
  }

  opcode(): number {
    return this.signed(this.widths.opcode);
  }

  signed(size: 2 | 4 | 8 = this.widths.integer): number {
    const at = this.take(size);
    if (size === 8) return Number(this.view.getBigInt64(at, this.littleEndian));
    return size === 2 ? this.view.getInt16(at, this.littleEndian) : this.view.getInt32(at, this.littleEndian);
  }

  number(): number {
    const value = this.view.getFloat64(this.take(8), this.littleEndian);
    return value === value ? value : this.fail("expected a number, found NaN");
  }

  finiteNumber(): number {
    const value = this.number();
    return value - value === 0 ? value : this.fail(`expected a finite number, found ${value}`);
  }

  word(): string {
    const length = this.integer(4);
    if (length > MAX_NAME) this.fail(`a name is longer than the limit of ${MAX_NAME} bytes`);
    return decodeText(this.bytes, this.take(length), this.at);
  }

  fail(reason: string): never {
    throw new ParseError(this.file, undefined, `${reason} (at byte ${this.at})`);
  }

  private take(size: number): number {
    if (this.at + size > this.bytes.length) this.fail("the file is cut off");
    this.at += size;
    return this.at - size;
  }
}
