export const ExitStatus = {
  Normal: 0,
  /** A failed assertion, a fault that the firmware never returns from, or a failed scenario. */
  Failed: 1,
  BadInput: 2,
  InternalError: 70,
} as const;

/** Messages go to standard error, since standard output is the firmware's alone. */
export function printMessage(text: string): void {
  process.stderr.write(`${text}\n`);
}
