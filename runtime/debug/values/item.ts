import type { Value } from '../../debuginfo';

/** A row of the Variables or Watch view. It is made for one stop, and read afresh after an edit. */
export interface Item {
  readonly text: string;
  /** The same with numbers in hex, where that differs. */
  readonly hexText?: string;
  readonly type?: string;
  /** A C expression that gives it. */
  readonly expression?: string;
  /** Where it lies, for a data breakpoint. */
  readonly place?: { address: number; size: number };
  /** Where the memory view opens: at a pointer's target, else at the value itself. */
  readonly memoryAddress?: number;
  readonly children?: Children;
  assign?(value: Value): void;
}

export interface NamedItem {
  name: string;
  item: Item;
}

export interface Children {
  /** The number of elements, when they are an array's and can be listed a page at a time. */
  readonly length?: number;
  list(start?: number, count?: number): NamedItem[];
}
