import { ANSI, type Screen } from './screen';

const PROMPT = 'hex> ';
const OFFSET_DIGITS = 6;
/** Two digits and a space, and one place in the text column. */
const COLUMNS_PER_BYTE = 4;
const MARGINS = OFFSET_DIGITS + 4;
const ROW_SIZES = [16, 8, 4];
const LONGEST_FRAME = 4096;

/** An escape sequence such as an arrow key, whose letters are no hex digits; `0x`; or one key. */
// eslint-disable-next-line no-control-regex
const KEY = /\x1b[[O][\d;]*.|0x|[^]/gi;

export interface HexScreenHost {
  write(text: string): void;
  send(bytes: Uint8Array): void;
}

function inPairs(digits: string): string {
  return digits.replace(/(..)(?!$)/g, '$1 ');
}

/** A hex dump that grows, above a line on which the user writes the next frame. */
export class HexScreen implements Screen {
  private readonly rowSize: number;
  /** The last row while it is unfinished, and its offset in the stream. */
  private row: number[] = [];
  private offset = 0;
  private digits = '';

  constructor(
    private readonly host: HexScreenHost,
    private readonly columns: number,
  ) {
    const fits = (size: number): boolean => MARGINS + size * COLUMNS_PER_BYTE <= columns;
    this.rowSize = ROW_SIZES.find(fits) ?? Math.min(...ROW_SIZES);
    // Redrawing counts on one row taking one line.
    host.write(ANSI.noWrap + this.prompt());
  }

  show(bytes: Uint8Array): void {
    let text = ANSI.clearLine + (this.row.length > 0 ? ANSI.lineUp : '');
    for (const byte of bytes) {
      this.row.push(byte);
      if (this.row.length === this.rowSize) {
        text += this.formatRow();
        this.closeRow();
      }
    }
    this.host.write(text + (this.row.length > 0 ? this.formatRow() : '') + this.prompt());
  }

  note(text: string): void {
    this.closeRow();
    this.host.write(`${ANSI.clearLine}${ANSI.dim(text)}\r\n${this.prompt()}`);
  }

  handleKeys(keys: string): void {
    for (const [key] of keys.matchAll(KEY)) {
      if (/^[\da-f]$/i.test(key)) {
        this.digits = (this.digits + key.toLowerCase()).slice(0, 2 * LONGEST_FRAME);
      } else if (key === '\x7f' || key === '\b' || (key === 'x' && this.endsInLoneZero())) {
        this.digits = this.digits.slice(0, -1);
      } else if (key === ' ' || key === ',') {
        this.finishByte();
      } else if (key === '\r') {
        this.sendFrame();
      }
    }
    this.host.write(this.prompt());
  }

  private endsInLoneZero(): boolean {
    return this.digits.length % 2 === 1 && this.digits.endsWith('0');
  }

  /** A digit on its own is a whole byte: `1 3` means 01 03. */
  private finishByte(): void {
    if (this.digits.length % 2 === 1) {
      this.digits = this.digits.replace(/.$/, '0$&');
    }
  }

  private sendFrame(): void {
    this.finishByte();
    const frame = this.digits;
    if (frame !== '') {
      this.digits = '';
      this.note(`→ ${inPairs(frame)}`);
      this.host.send(Buffer.from(frame, 'hex'));
    }
  }

  private closeRow(): void {
    this.offset += this.row.length;
    this.row = [];
  }

  private formatRow(): string {
    const bytes = Buffer.from(this.row);
    const offset = this.offset.toString(16).padStart(OFFSET_DIGITS, '0');
    const pairs = inPairs(bytes.toString('hex')).padEnd(3 * this.rowSize);
    const text = bytes.toString('latin1').replace(/[^ -~]/g, '.');
    return `${ANSI.dim(offset)}  ${pairs} ${text}\r\n`;
  }

  private prompt(): string {
    const room = this.columns - PROMPT.length - 1;
    return ANSI.clearLine + ANSI.dim(PROMPT) + inPairs(this.digits).slice(-room);
  }
}
