export type Encoding = 'utf-8' | 'gbk';

const FIRST_NON_ASCII = 0x80;
/** Both bytes of every common Chinese character in GBK are at least this. */
const FIRST_GB2312_BYTE = 0xa1;
/** The second byte of a rarer one may look like ASCII from here up. */
const FIRST_GBK_TRAIL = 0x40;
/** This many bytes are enough to tell the encodings apart. */
const LONGEST_HELD_RUN = 64;

/** Two-byte UTF-8 that is likelier than the GBK with the same bytes: Latin-1, units, Cyrillic. */
const LIKELY_UTF8 = /^[\u00a0-\u00ff\u03a9\u03bc\u0400-\u045f]+$/;
const TWO_BYTE_UTF8 = /^[\u0080-\u07ff]+$/;

/** The whole characters in `bytes`, or undefined if they are not UTF-8. */
function tryUtf8(bytes: Uint8Array, moreMayFollow: boolean): string | undefined {
  try {
    const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
    return decoder.decode(bytes, { stream: moreMayFollow });
  } catch {
    return undefined;
  }
}

/**
 * Turns a port's bytes into text, wherever the chunks are cut. One firmware often mixes UTF-8 and
 * GBK source files, so `auto` decides afresh for each run of bytes that are not ASCII.
 */
export class SerialDecoder {
  private held = Buffer.alloc(0);
  /** The encoding of the latest run that could be only one of the two. */
  private certain: Encoding | undefined;
  private readonly gbk = new TextDecoder('gbk');
  private readonly fixed: InstanceType<typeof TextDecoder> | undefined;

  constructor(setting: Encoding | 'auto') {
    if (setting !== 'auto') {
      this.fixed = new TextDecoder(setting);
      this.certain = setting;
    }
  }

  /** What the firmware seems to speak. */
  get encoding(): Encoding {
    return this.certain ?? 'utf-8';
  }

  get isHolding(): boolean {
    return this.held.length > 0;
  }

  /** Holds back a run at the end, which the next bytes may explain. */
  push(bytes: Uint8Array): string {
    if (this.fixed) {
      return this.fixed.decode(bytes, { stream: true });
    }
    this.held = Buffer.concat([this.held, bytes]);
    return this.drain(LONGEST_HELD_RUN);
  }

  /** Gives up waiting, and holds back only a part of a character. */
  flush(): string {
    return this.drain(0);
  }

  private drain(longestHeld: number): string {
    let text = '';
    for (;;) {
      const start = this.held.findIndex((byte) => byte >= FIRST_NON_ASCII);
      text += this.take(start < 0 ? this.held.length : start).toString('latin1');
      const end = this.held.findIndex((byte) => byte < FIRST_NON_ASCII);
      if (end < 0) {
        return this.held.length > longestHeld ? text + this.takeRun(this.held.length) : text;
      }
      text += this.takeRun(end);
    }
  }

  private takeRun(length: number): string {
    const run = this.held.subarray(0, length);
    const next = this.held.at(length);
    const utf8 = tryUtf8(run, next === undefined);
    if (utf8 !== undefined && this.judge(run, utf8) === 'utf-8') {
      this.take(Buffer.byteLength(utf8));
      return utf8;
    }
    if (utf8 === undefined) {
      this.certain = 'gbk';
    }
    const dangling = length % 2;
    if (next === undefined) {
      return this.gbk.decode(this.take(length - dangling));
    }
    return this.gbk.decode(this.take(next >= FIRST_GBK_TRAIL ? length + dangling : length));
  }

  /** Some GBK is valid UTF-8 too: 系统 would read as ϵͳ. */
  private judge(run: Uint8Array, utf8: string): Encoding {
    if (TWO_BYTE_UTF8.test(utf8) && run.every((byte) => byte >= FIRST_GB2312_BYTE)) {
      return this.certain ?? (LIKELY_UTF8.test(utf8) ? 'utf-8' : 'gbk');
    }
    if (utf8 !== '') {
      this.certain = 'utf-8';
    }
    return 'utf-8';
  }

  private take(length: number): Buffer {
    const taken = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    return taken;
  }
}
