/** Puts a tracked byte into names and words. */

import type { ByteJourney, Stage, Waypoint } from '../../protocol/trace';
import { formatSeconds, hex } from '../../support/format';
import { MS_PER_SECOND, type Sources } from '../sources';
import { PATIENCE_MS } from './byte-tracker';
import { type LossCause, lossKindOf, type Moment, type TrackedByte } from './tracked-byte';

const ESCAPES: Record<number, string> = { 0x09: '\\t', 0x0a: '\\n', 0x0d: '\\r' };
const PATIENCE = formatSeconds(PATIENCE_MS / MS_PER_SECOND);

/** `'a' (0x61)`, or only the number for a byte that is no character. */
export function describeByte(value: number): string {
  const isPrintable = value >= 0x20 && value <= 0x7e;
  const text = isPrintable ? String.fromCharCode(value) : ESCAPES[value];
  return text ? `'${text}' (${hex(value, 2)})` : hex(value, 2);
}

export function describeStage({ value, port, device, stages }: ByteJourney): string {
  const { stage, context, location, master } = stages[stages.length - 1];
  const byte = describeByte(value);
  const owner = device ?? port.toUpperCase();
  const sentences: Record<Stage, string> = {
    dma: `${master} has stored ${byte} from ${port.toUpperCase()}`,
    isr: `${context.name} runs for ${byte}`,
    fifo: `${byte} goes into the FIFO of ${owner}`,
    rx_indicate: `${location.name} is told of ${byte}`,
    read: `${context.name} reads ${byte} from ${owner}`,
  };
  return sentences[stage];
}

interface Names {
  /** The peripheral, the device (or else the peripheral again), and who was running. */
  usart: string;
  owner: string;
  running: string;
  /** The function that it was in. */
  code: string;
}

function explainOverrun(cause: LossCause & { why: 'overrun' }, at: Moment, names: Names): string {
  const unread = formatSeconds(cause.unreadMs / MS_PER_SECOND);
  const what = `The byte before it had been unread in ${names.usart}'s DR for ${unread}`;
  if (cause.receivesBy === 'dma') {
    return `${what}: no DMA channel took it.`;
  }
  if (cause.receivesBy === 'polling') {
    return `${what}: the receive interrupt is off, and ${names.running} did not poll in time.`;
  }
  if (cause.maskedMs !== undefined) {
    const masked = formatSeconds(cause.maskedMs / MS_PER_SECOND);
    return `${what}: ${names.running} had kept interrupts masked for ${masked}.`;
  }
  return at.context.kind === 'handler'
    ? `${what}: ${names.running} was still running.`
    : `${what}: its interrupt is not enabled in the NVIC.`;
}

function explainNeglect(cause: LossCause & { why: 'left-in-register' }, owner: string): string {
  switch (cause.receivesBy) {
    case 'dma':
      return 'no DMA channel has taken it';
    case 'interrupt':
      return 'its interrupt is masked or not enabled in the NVIC, or the handler does not read DR';
    case 'polling':
      return cause.hasCallback
        ? `${owner} is not open with INT_RX or DMA_RX, so its rx_indicate never runs`
        : 'the receive interrupt is off, and nothing polls';
  }
}

function explainLoss(cause: LossCause, at: Moment, names: Names): string {
  const { usart, owner, running } = names;
  switch (cause.why) {
    case 'receiver-off':
      return `It was not received, because ${cause.reason}.`;
    case 'overrun':
      return explainOverrun(cause, at, names);
    case 'flag-cleared':
      return `RXNE was cleared without a read of ${usart}'s DR, and the next byte took its place.`;
    case 'ring-full':
      return `The FIFO of ${owner} was full with ${cause.capacity} unread bytes, so this, the oldest, made room for a new one.`;
    case 'slot-reused':
      return `${at.master ?? names.code} wrote over it in the buffer of ${owner} before it was read.`;
    case 'not-stored':
      return {
        full: `${running} read it from DR, but the FIFO of ${owner} was full.`,
        'has-room': `${running} read it from DR, and returned without putting it into the FIFO of ${owner}.`,
        unknown: `${running} read it from DR, and was not seen to store it: it was used on the spot, or dropped.`,
      }[cause.ring];
    case 'ring-freed':
      return `It was unread when ${owner} gave up its receive buffer.`;
    case 'reset':
      return 'It was unread when the chip was reset.';
    case 'left-in-register':
      return `It has been in ${usart}'s DR for ${PATIENCE}: ${explainNeglect(cause, owner)}.`;
    case 'unannounced':
      return cause.hasCallback
        ? `It has waited in the buffer of ${owner} for ${PATIENCE}: the driver has not called rx_indicate for it.`
        : `It has waited in the buffer of ${owner} for ${PATIENCE}: no rx_indicate is set, and no thread polls.`;
    case 'ignored':
      return `It has waited in the buffer of ${owner} for ${PATIENCE}, and no thread has read it.`;
  }
}

function blamesCode(cause: LossCause, at: Moment): boolean {
  return cause.why === 'overrun'
    ? cause.maskedMs !== undefined || at.context.kind === 'handler'
    : at.kind === 'access';
}

export function journeyOf(byte: TrackedByte, { kernel }: Sources): ByteJourney {
  const { id, port, value, path, startedMs, arrivedMs, stages, loss } = byte;
  const address = kernel.devices.onPort(port);
  const device = address === undefined ? undefined : kernel.devices.nameOf(address);
  const waypoint = ({ cycle, timeMs, context, pc, master }: Moment): Waypoint => ({
    cycle,
    timeMs,
    context,
    location: kernel.locate(pc),
    master,
  });
  const journey: ByteJourney = {
    ...{ id, port, device, value, path, startedMs, arrivedMs },
    stages: stages.map(({ stage, at }) => ({ stage, ...waypoint(at) })),
  };
  if (loss) {
    const message = explainLoss(loss.cause, loss.at, {
      usart: port.toUpperCase(),
      owner: device ?? port.toUpperCase(),
      running: loss.at.context.name,
      code: kernel.locate(loss.at.pc).name,
    });
    journey.loss = {
      kind: lossKindOf(loss.cause),
      message,
      blamesCode: blamesCode(loss.cause, loss.at),
      ...waypoint(loss.at),
    };
  }
  return journey;
}
