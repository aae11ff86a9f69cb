const ESCAPES: Record<number, string> = { 0x09: '\\t', 0x0a: '\\n', 0x0d: '\\r' };
const SPACE = 0x20;
const TILDE = 0x7e;
const KILOBYTE = 1024;

export function hexDigits(value: number, digits: number): string {
  return (value >>> 0).toString(16).padStart(digits, '0');
}

export function hex(value: number, digits = 8): string {
  return `0x${hexDigits(value, digits)}`;
}

/** A byte as it would be written between C's quotes. */
export function escapeByte(value: number): string {
  if (value >= SPACE && value <= TILDE) {
    return String.fromCharCode(value);
  }
  return ESCAPES[value] ?? `\\x${hexDigits(value, 2)}`;
}

/** `'a' 0x61`, or only the number for a byte that is no character. */
export function describeByte(value: number): string {
  const text = escapeByte(value);
  return text.startsWith('\\x') ? hex(value, 2) : `'${text}' ${hex(value, 2)}`;
}

/** Three significant figures, in the unit that suits them. */
export function formatDuration(ms: number): string {
  const rounded = Number(ms.toPrecision(3));
  const inUnit = (scale: number, unit: string): string =>
    `${Number((rounded * scale).toPrecision(3))} ${unit}`;
  if (rounded >= 1000) {
    return inUnit(1e-3, 's');
  }
  if (rounded >= 1) {
    return inUnit(1, 'ms');
  }
  return rounded >= 1e-3 || rounded === 0 ? inUnit(1e3, 'µs') : inUnit(1e6, 'ns');
}

/** A virtual time, with the decimals that tell two times `resolutionMs` apart. */
export function formatTime(ms: number, resolutionMs = 1e-3): string {
  const decimals = Math.max(0, Math.ceil(-Math.log10(resolutionMs / 1000) - 1e-9));
  return `${(ms / 1000).toFixed(decimals)} s`;
}

export function formatSize(bytes: number): string {
  return bytes < KILOBYTE ? `${bytes} B` : `${Number((bytes / KILOBYTE).toFixed(1))} KB`;
}

export function formatShare(share: number): string {
  return share > 0 && share < 0.001 ? '<0.1%' : `${(share * 100).toFixed(1)}%`;
}

/** The last part of a path from any operating system. */
export function fileName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}

/** Whether every word of a filter occurs in one of the texts, in any letter case. */
export function matchesFilter(filter: string, texts: readonly (string | undefined)[]): boolean {
  const all = texts.join('\n').toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}
