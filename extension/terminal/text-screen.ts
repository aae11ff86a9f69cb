import { ANSI, type Screen } from './screen';
import { type Encoding, SerialDecoder } from '../../runtime/support/serial-decoder';

/** How long the line must be quiet before held-back characters are shown. */
const QUIET_MS = 50;

export interface TextScreenHost {
  write(text: string): void;
  type(text: string, encoding: Encoding): void;
}

export class TextScreen implements Screen {
  private readonly decoder: SerialDecoder;
  private quiet: NodeJS.Timeout | undefined;
  private atLineStart = true;

  constructor(
    private readonly host: TextScreenHost,
    encoding: Encoding | 'auto',
  ) {
    this.decoder = new SerialDecoder(encoding);
  }

  show(bytes: Uint8Array): void {
    clearTimeout(this.quiet);
    this.print(this.decoder.push(bytes));
    if (this.decoder.isHolding) {
      this.quiet = setTimeout(() => this.print(this.decoder.flush()), QUIET_MS);
    }
  }

  note(text: string): void {
    this.print(this.decoder.flush());
    this.print(`${this.atLineStart ? '' : '\n'}${ANSI.dim(text)}\n`);
  }

  handleKeys(keys: string): void {
    this.host.type(keys, this.decoder.encoding);
  }

  dispose(): void {
    clearTimeout(this.quiet);
  }

  private print(text: string): void {
    if (text !== '') {
      // A port that is not opened with STREAM sends a bare line feed.
      this.host.write(text.replace(/\r?\n/g, '\r\n'));
      this.atLineStart = text.endsWith('\n');
    }
  }
}
