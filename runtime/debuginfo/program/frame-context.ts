import { At, Tag } from '../dwarf/constants';
import type { Die } from '../dwarf/die';
import { evaluateNumber, type ExpressionContext, soleRegister } from '../dwarf/expression';
import { locationAt } from '../dwarf/lists';
import { REGISTER_COUNT, type TargetMemory, withoutThumbBit } from '../target';
import type { Frame } from '../unwind/frame';
import { NOWHERE, type Place } from '../values/place';
import { descendantsOf, DescribedFunction } from './function-info';

const REGISTER_SIZE = 4;
/** An argument may itself be the caller's entry value, and so on up the stack. */
const MOST_CALLERS = 8;

/** The function that has the frame: the one that any inlined copies were inlined into. */
function hostOf(frame: Frame): DescribedFunction | undefined {
  let info = frame.function;
  while (info?.inlinedInto) {
    info = info.inlinedInto;
  }
  return info instanceof DescribedFunction ? info : undefined;
}

function callSiteAt(host: DescribedFunction, returnAddress: number): Die | undefined {
  return [...descendantsOf(host.die)].find((die) => {
    const isSite = die.tag === Tag.call_site || die.tag === Tag.GNU_call_site;
    const address = isSite ? (die.number(At.call_return_pc) ?? die.number(At.low_pc)) : undefined;
    return address !== undefined && withoutThumbBit(address) === returnAddress;
  });
}

/** Answers a DWARF expression's questions from a frame. */
export class FrameContext implements ExpressionContext {
  readonly cfa: number | undefined;

  constructor(
    readonly memory: TargetMemory,
    private readonly frame: Frame,
    private readonly depth = 0,
  ) {
    this.cfa = frame.cfa;
  }

  register(register: number): number | undefined {
    return this.frame.registers[register];
  }

  /** A value wider than a register goes on in the next ones. */
  registerPlace(register: number, size: number): Place {
    if (size > REGISTER_SIZE) {
      const length = Math.min(Math.ceil(size / REGISTER_SIZE), REGISTER_COUNT);
      const pieces = Array.from({ length }, (_, index) => {
        const part = Math.min(REGISTER_SIZE, size - index * REGISTER_SIZE);
        return { size: part, place: this.registerPlace(register + index, part) };
      });
      return { kind: 'pieces', pieces };
    }
    const value = this.register(register);
    const savedAt = this.frame.savedAt[register];
    return value === undefined
      ? NOWHERE
      : { kind: 'register', register, value, savedAt, offset: 0 };
  }

  frameBase(): number | undefined {
    const die = hostOf(this.frame)?.die;
    if (!die || this.depth > MOST_CALLERS) {
      return undefined;
    }
    const expression = locationAt(die, At.frame_base, this.frame.codeAddress);
    const inner = new FrameContext(this.memory, this.frame, MOST_CALLERS + 1);
    return evaluateNumber(expression, die.unit, inner);
  }

  entryValue(register: number): number | undefined {
    const { frame, memory, depth } = this;
    const host = hostOf(frame);
    if (host?.entry === frame.codeAddress) {
      return this.register(register);
    }
    const callingHost = frame.caller && depth < MOST_CALLERS ? hostOf(frame.caller) : undefined;
    const site = frame.caller && callingHost && callSiteAt(callingHost, frame.caller.pc);
    const callee = site?.reference(At.call_origin) ?? site?.reference(At.abstract_origin);
    // After a tail call the site describes the arguments of another function.
    if (!frame.caller || !site || !host || callee?.name !== host.name) {
      return undefined;
    }
    const argument = site.children.find((die) => soleRegister(die.block(At.location)) === register);
    const expression = argument?.block(At.call_value) ?? argument?.block(At.GNU_call_site_value);
    return evaluateNumber(expression, site.unit, new FrameContext(memory, frame.caller, depth + 1));
  }
}
