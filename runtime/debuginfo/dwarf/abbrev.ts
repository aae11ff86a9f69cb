/** `.debug_abbrev`: the shapes that entries take. */

import type { Reader } from '../reader';
import { Form } from './constants';

export interface AttributeSpec {
  name: number;
  form: number;
  /** The value itself, for DW_FORM_implicit_const. */
  implicit: number;
}

export interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: AttributeSpec[];
}

function readSpecs(reader: Reader): AttributeSpec[] {
  const specs: AttributeSpec[] = [];
  for (;;) {
    const name = reader.uleb();
    const form = reader.uleb();
    if (name === 0 && form === 0) {
      return specs;
    }
    specs.push({ name, form, implicit: form === Form.implicit_const ? reader.sleb() : 0 });
  }
}

/** Reads only as far as the codes asked for: most units are opened just for their first entry. */
export class AbbreviationTable {
  private readonly known = new Map<number, Abbreviation>();
  private finished = false;

  constructor(private readonly reader: Reader) {}

  get(code: number): Abbreviation | undefined {
    let found = this.known.get(code);
    while (!found && !this.finished) {
      this.readNext();
      found = this.known.get(code);
    }
    return found;
  }

  private readNext(): void {
    const { reader } = this;
    // Stays set if the table turns out to be damaged.
    this.finished = true;
    const code = reader.uleb();
    if (code !== 0) {
      const tag = reader.uleb();
      this.known.set(code, { tag, hasChildren: reader.u8() !== 0, attributes: readSpecs(reader) });
      this.finished = false;
    }
  }
}
