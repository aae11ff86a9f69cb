import type { Peripheral } from '../peripheral';
import { type Pin, pinName, type Pins } from '../pins';

const NEEDED = { TX: 'an alternate-function output', RX: 'an input' };

function suits(pins: Pins, pin: Pin, signal: 'TX' | 'RX'): boolean {
  const mode = pins.mode(pin);
  // The input buffer stays on in alternate mode, where no output drives RX, and boards work so.
  return mode.startsWith('alternate') || (signal === 'RX' && mode.startsWith('input'));
}

/** Says what keeps a USART's signal from its pin, if anything does. */
export function describePinProblem(
  usart: Peripheral,
  pins: Pins,
  signal: 'TX' | 'RX',
): string | undefined {
  const pin = usart.pinOf(signal);
  if (pin === undefined) {
    return `${usart.name}'s remap field in AFIO_MAPR holds a value that selects no pins.`;
  }
  if (suits(pins, pin, signal)) {
    return undefined;
  }
  const problem =
    `${usart.name} ${signal} is on ${pinName(pin)}, which is set to "${pins.mode(pin)}" ` +
    `and must be ${NEEDED[signal]}.`;
  const meant = usart.pinsFor(signal).find((other) => suits(pins, other, signal));
  return signal === 'TX' && meant !== undefined
    ? `${problem} ${pinName(meant)} is set up for it, but the remap in AFIO_MAPR does not select that pin.`
    : problem;
}
