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
  /** An integer of either sign, which takes `size` bytes in a binary file. */
  signed(size: 2 | 4): number;
  number(): number;
  finiteNumber(): number;
  word(): string;
  fail(reason: string): never;
}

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
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  letter(): number {
    return this.at < this.bytes.length ? this.bytes[this.at++] : END;
  }

  record(): void {}

  endLine(): void {}

  integer(): number {
    const value = this.signed(4);
    return value >= 0 ? value : this.fail(`expected a whole number, found ${value}`);
  }

  signed(size: 2 | 4): number {
    const at = this.take(size);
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
    const length = this.integer();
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
