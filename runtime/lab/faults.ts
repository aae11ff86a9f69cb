import { z } from 'zod';
import type { Fault } from '../protocol/faults';
import { UserError } from '../support/errors';
import { explainIssue } from '../support/schema-issues';

const LONGEST_BURST = 1_000_000;

const port = z.string().optional().describe('The serial port. The default is the console.');
const part = z.string().optional().describe('The card, on a board with several.');
const count = z.int().min(1);

/** A fault to inject, as scenarios, the command line, the debugger and the API take it. */
export const faultSchema: z.ZodType<Fault> = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('burst').describe('Bytes back to back at line rate.'),
    port,
    count: count.max(LONGEST_BURST).optional().describe('How many bytes. The default is 256.'),
  }),
  z.strictObject({
    kind: z.enum(['framing', 'parity', 'noise']).describe('One damaged frame.'),
    port,
    byte: z.int().min(0).max(0xff).optional().describe('Its data. The default is 0x55.'),
  }),
  z.strictObject({ kind: z.literal('break').describe('A break on the line.'), port }),
  z.strictObject({
    kind: z.literal('baud').describe('The far end changes its baud.'),
    port,
    baud: z.number().optional().describe('With none, the far end follows the port again.'),
  }),
  z.strictObject({
    kind: z.literal('i2c-nack').describe('I2C transfers are not acknowledged.'),
    address: z.int().min(0).max(0x7f).optional().describe('The default is any address.'),
    count: count.optional().describe('How many transfers. The default is 1.'),
  }),
  z.strictObject({
    kind: z.enum(['card-removed', 'card-inserted']).describe('The SD card goes or comes back.'),
    part,
  }),
  z.strictObject({
    kind: z.literal('malloc').describe('rt_malloc returns RT_NULL.'),
    skip: z.int().min(0).optional().describe('How many allocations succeed first.'),
    count: count.optional().describe('How many fail. The default is 1.'),
  }),
]);

/** Throws a UserError that says what is wrong. */
export function parseFault(value: unknown): Fault {
  const result = faultSchema.safeParse(value);
  if (!result.success) {
    throw new UserError(explainIssue(result.error.issues, faultSchema, value).message);
  }
  return result.data;
}
