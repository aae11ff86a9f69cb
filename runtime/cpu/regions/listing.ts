import type { Flag } from '../translate/emitter';

/** The locals that hold the flags. N and Z share one: regions never run with both set. */
export const FLAG_LOCALS: Record<Flag, string> = {
  negative: 'f0',
  zero: 'f0',
  carryLeft: 'f1',
  carryRight: 'f2',
  overflowLeft: 'f3',
  overflowRight: 'f4',
};

const ALL_FLAGS = -1;

interface Line {
  /** A function is for text that depends on what follows it. It uses no flag. */
  readonly text: string | (() => string);
  /** The flag that it assigns, and whether that is all that it does. */
  readonly sets?: string;
  readonly conditional?: boolean;
  /** The label that it may jump to. One that does not follow makes every flag matter. */
  readonly jumpsTo?: string;
  readonly label?: string;
}

/** A bit for each of those locals that a text names. */
function flagsIn(text: string): number {
  return text.match(/\bf\d/g)?.reduce((bits, local) => bits | (1 << Number(local[1])), 0) ?? 0;
}

/** The body of a region's function. */
export class Listing {
  private readonly lines: Line[] = [];

  add(text: Line['text']): void {
    this.lines.push({ text });
  }

  addFlag(local: string, value: string, conditional: boolean): void {
    this.lines.push({ text: value, sets: local, conditional });
  }

  addJump(text: Line['text'], label: string): void {
    this.lines.push({ text, jumpsTo: label });
  }

  addLabel(text: Line['text'], label: string): void {
    this.lines.push({ text, label });
  }

  /** Gives the source, without the flags that are set again before anything can see them. */
  render(): string {
    const kept: string[] = [];
    const liveAt = new Map<string, number>();
    let live = ALL_FLAGS;
    for (const { text, sets, conditional, jumpsTo, label } of this.lines.toReversed()) {
      if (sets && (live & flagsIn(sets)) === 0) {
        continue;
      }
      if (sets && !conditional) {
        live &= ~flagsIn(sets);
      }
      if (label) {
        liveAt.set(label, live);
      }
      live |= jumpsTo ? (liveAt.get(jumpsTo) ?? ALL_FLAGS) : 0;
      live |= typeof text === 'string' ? flagsIn(text) : 0;
      const source = typeof text === 'string' ? text : text();
      if (source) {
        kept.push(sets ? `${sets} = ${source};` : source);
      }
    }
    return kept.reverse().join('\n');
  }
}
