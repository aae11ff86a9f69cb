import { pinName, type SerialPort } from '../stm32';
import { hex } from '../support/format';
import type { CheckContext } from './check';
import type { Input, Loop, Rehearsal } from './rehearsal';

/** Bits of a register that a loop is waiting on. It is frozen plain data. */
export interface Wait {
  /** Of the whole register. */
  readonly address: number;
  readonly bits: number;
  readonly value: number;
}

export interface WaitDescription {
  /** Such as `USART2_SR.TXE to be set`. */
  awaited: string;
  /** Why that does not happen, in a sentence; empty if nothing more is known. */
  reason: string;
  /** How long a correct driver may wait for it. */
  patience: number;
}

/** No peripheral takes this long to answer. */
export const HARDWARE_SECONDS = 0.1;
/** What comes from outside the chip may take longer: a key, a radio's interrupt pin. */
const OUTSIDE_SECONDS = 1;
/** The watch crystal's start-up, by ST's data sheet. */
const LSE_SECONDS = 3;
const SILENT_LINE_SECONDS = 1.5;
const PINS_PER_PORT = 16;

/** Finds the bits whose change would end a loop, by trying each in a rehearsal. */
export function findWaits(rehearsal: Rehearsal, loop: Loop): Wait[] {
  return loop.registers.flatMap((input) => {
    const bits = awaitedBits(rehearsal, loop, input);
    const shift = 8 * (input.address % 4);
    const address = input.address - (input.address % 4);
    const wait = { address, bits: bits << shift, value: (input.value & bits) << shift };
    return bits === 0 ? [] : [Object.freeze(wait)];
  });
}

function awaitedBits(rehearsal: Rehearsal, loop: Loop, input: Input): number {
  const each = Array.from({ length: 8 * input.size }, (_, bit) => 1 << bit);
  const ends = (bits: number): boolean => rehearsal.wouldEnd(loop, input, bits);
  const singly = each.filter(ends).reduce((all, bit) => all | bit, 0);
  if (singly !== 0) {
    return singly;
  }
  // It may want several bits at once: find a change that will do, and pare it down.
  const all = each.reduce((mask, bit) => mask | bit, 0);
  const enough = [all & ~input.value, input.value, all].find(ends);
  if (enough !== undefined) {
    return each.reduce(
      (bits, bit) => (bits & bit && ends(bits & ~bit) ? bits & ~bit : bits),
      enough,
    );
  }
  return pairThatEnds(each, ends) ?? 0;
}

/** Such as a field of two bits that must take one value, as RCC_CFGR.SWS must. */
function pairThatEnds(each: number[], ends: (bits: number) => boolean): number | undefined {
  return each.map((bit) => bit | (bit << 1)).find(ends);
}

export function describeWait(context: CheckContext, wait: Wait): WaitDescription {
  const { chip, machine, ports } = context;
  const found = chip.registerAt(wait.address);
  if (!found) {
    const block = machine.bus.deviceAt(wait.address)?.name ?? 'memory';
    return {
      awaited: `bits ${hex(wait.bits, 2)} at ${hex(wait.address)} to change`,
      reason: `Nothing is modelled there (${block}).`,
      patience: HARDWARE_SECONDS,
    };
  }
  const { peripheral, register } = found;
  const fields = register.fields.filter(({ mask }) => mask & wait.bits).map(({ name }) => name);
  const name = `${peripheral}_${register.name}`;
  const subject =
    fields.length > 0 ? `${name}.${fields.join('/')}` : `bits ${hex(wait.bits, 2)} of ${name}`;
  const awaited = `${subject} to ${direction(wait)}`;
  const view = chip.viewPeripheral(peripheral);
  if (!view?.clocked) {
    return { awaited, reason: `${peripheral} has no clock.`, patience: HARDWARE_SECONDS };
  }
  if (register.name === 'IDR' && peripheral.startsWith('GPIO')) {
    return { awaited, reason: describePin(peripheral, wait), patience: OUTSIDE_SECONDS };
  }
  const port = ports.named(peripheral);
  if (port) {
    return { awaited, ...describePort(context, port, fields) };
  }
  const slow = { EXTI: OUTSIDE_SECONDS, RCC: fields.includes('LSERDY') ? LSE_SECONDS : undefined };
  return {
    awaited,
    reason: '',
    patience: slow[peripheral as keyof typeof slow] ?? HARDWARE_SECONDS,
  };
}

function direction({ bits, value }: Wait): string {
  if (value === 0) {
    return 'be set';
  }
  return value === bits ? 'clear' : 'change';
}

function describePin(peripheral: string, { bits, value }: Wait): string {
  const port = peripheral.charCodeAt(peripheral.length - 1) - 'A'.charCodeAt(0);
  const pin = pinName(port * PINS_PER_PORT + 31 - Math.clz32(bits & -bits));
  return `Pin ${pin} stays ${value & bits & -bits ? 'high' : 'low'}: the chip that would drive it may be missing.`;
}

function describePort(
  { ports }: CheckContext,
  port: SerialPort,
  fields: string[],
): Omit<WaitDescription, 'awaited'> {
  if (!fields.includes('RXNE') && !fields.includes('IDLE')) {
    const reason = port.transmitterOn ? '' : `${port.name}'s transmitter is off (UE, TE or BRR).`;
    return {
      reason,
      patience: port.transmitting && port.transmitterOn ? Infinity : HARDWARE_SECONDS,
    };
  }
  if (!port.receiverOn) {
    return {
      reason: `${port.name}'s receiver is off (UE, RE or BRR).`,
      patience: HARDWARE_SECONDS,
    };
  }
  // Waiting for the far end to speak is what a polled driver does.
  return {
    reason: 'No byte has ever arrived.',
    patience: ports.hasReceived(port) ? Infinity : SILENT_LINE_SECONDS,
  };
}
