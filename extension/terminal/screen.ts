export const ANSI = {
  reset: '\x1bc',
  clearLine: '\r\x1b[2K',
  lineUp: '\x1b[A',
  noWrap: '\x1b[?7l',
  dim: (text: string): string => `\x1b[0;2m${text}\x1b[0m`,
};

/** A way to show a port's bytes in a terminal, and to turn keys into bytes for it. */
export interface Screen {
  show(bytes: Uint8Array): void;
  /** A line from us, not from the firmware. */
  note(text: string): void;
  handleKeys(keys: string): void;
  dispose?(): void;
}
