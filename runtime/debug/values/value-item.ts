import type { NamedValue, Value } from '../../debuginfo';
import { UserError } from '../../support/errors';
import { meaningOf, tagOf } from './decoding';
import type { FrameScope } from './frame-scope';
import type { Children, Item, NamedItem } from './item';
import { registerItem } from './register-items';
import { ringItem } from './ring-item';

const ADDRESS_REGISTERS = ['$sp', '$lr', '$pc'];

/** How a value was reached. */
export interface ValueOrigin {
  expression?: string;
  name?: string;
  /** The structure that it is a member of, or a pointer to that. */
  owner?: Value;
}

/** The row for a C value, in the form that tells the most about it. */
export function valueItem(scope: FrameScope, value: Value, origin: ValueOrigin): Item {
  const plain = new CValue(scope, value, origin);
  const { address, type } = value;
  const mayBeRegister = type.kind === 'integer' && address !== undefined;
  const register = mayBeRegister ? scope.target.peripherals.registerAt(address) : undefined;
  if (register && type.size > 1) {
    return registerItem(scope, register, origin.expression);
  }
  const isReceiveRing =
    origin.name === 'serial_rx' && tagOf(origin.owner?.type) === 'rt_serial_device';
  return (isReceiveRing && origin.owner && ringItem(scope, plain, value, origin.owner)) || plain;
}

export function namedItems(scope: FrameScope, values: NamedValue[]): NamedItem[] {
  return values.map(({ name, value }) => ({
    name,
    item: valueItem(scope, value, { name, expression: name }),
  }));
}

/** A value that cannot be read is shown as such, and has nothing more to offer. */
function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UserError) {
      return undefined;
    }
    throw error;
  }
}

class CValue implements Item {
  constructor(
    private readonly scope: FrameScope,
    private readonly value: Value,
    private readonly origin: ValueOrigin,
  ) {}

  get text(): string {
    return this.format(ADDRESS_REGISTERS.includes(this.expression?.trim() ?? ''));
  }

  get hexText(): string {
    return this.format(true);
  }

  get type(): string {
    return this.value.type.name;
  }

  get expression(): string | undefined {
    return this.origin.expression;
  }

  get place(): Item['place'] {
    const { address, type, bits } = this.value;
    const size = bits ? Math.ceil((bits.offset + bits.size) / 8) : type.size;
    return address === undefined ? undefined : { address, size };
  }

  get memoryAddress(): number | undefined {
    const { value } = this;
    return value.type.kind === 'pointer' ? ifReadable(() => value.toNumber()) : value.address;
  }

  get children(): Children | undefined {
    const { value } = this;
    const length = ifReadable(() => value.childCount);
    if (!length) {
      return undefined;
    }
    return {
      length: value.type.kind === 'array' ? length : undefined,
      list: (start, count) => value.children(start, count).map((child) => this.itemFor(child)),
    };
  }

  assign(value: Value): void {
    this.scope.assign(this.value, value);
  }

  private format(hex: boolean): string {
    const { debugInfo, lab } = this.scope.target;
    const text = debugInfo.format(this.value, { hex });
    const meaning = ifReadable(() => meaningOf(this.value, this.origin, lab.kernel));
    return meaning ? `${text} (${meaning})` : text;
  }

  private itemFor({ name, value }: NamedValue): NamedItem {
    const origin = { name, owner: this.value, expression: this.expressionFor(name) };
    return { name, item: valueItem(this.scope, value, origin) };
  }

  private expressionFor(child: string): string | undefined {
    const { expression } = this;
    if (expression === undefined) {
      return undefined;
    }
    const isPostfix = /^[\w$]+(->\w+|\.\w+|\[\w+\])*$/.test(expression);
    const parent = isPostfix ? expression : `(${expression})`;
    const { type } = this.value;
    if (type.kind === 'array') {
      return `${parent}${child}`;
    }
    if (type.kind === 'pointer' && child.startsWith('*')) {
      return `*${parent}`;
    }
    // The members of an anonymous structure or union are reached as its parent's own.
    const isAnonymous = !/^\w+$/.test(child);
    const whole = type.kind === 'pointer' ? `*${parent}` : expression;
    return isAnonymous ? whole : `${parent}${type.kind === 'pointer' ? '->' : '.'}${child}`;
  }
}
