import { parseImage } from '../debuginfo';
import type { Unit } from './plan';
import type { Diagnostic, Outcome } from './types';

const SERIAL_DRIVER = 'drivers/usart.c';

/** Links the program with these of the replaced bundled files put back. */
type Link = (restored: Unit[]) => Promise<Outcome>;

function missingSymbols({ log }: Outcome): string[] {
  return [...log.matchAll(/undefined reference to [`'](.*)'/g)].map((match) => match[1]);
}

function clashes({ log }: Outcome): number {
  return log.split('multiple definition of').length - 1;
}

function supplies(after: Outcome, before: Outcome): boolean {
  const stillMissing = missingSymbols(after);
  return missingSymbols(before).some((symbol) => !stillMissing.includes(symbol));
}

function withRemarks(
  outcome: Outcome,
  severity: Diagnostic['severity'],
  units: Unit[],
  say: (bundled: string) => string,
): Outcome {
  const remarks = units.map(({ replacedBy, source }) => {
    return { file: replacedBy, line: 1, severity, message: say(source) };
  });
  const log = remarks.map(({ file, message }) => `${file}: ${severity}: ${message}\n`).join('');
  return { ...outcome, diagnostics: [...outcome.diagnostics, ...remarks], log: outcome.log + log };
}

/** The firmware links without its serial driver, and then runs in silence. */
function warnOfLostPorts(outcome: Outcome, replaced: Unit[]): Outcome {
  const drivers = replaced.filter((unit) => unit.source === SERIAL_DRIVER);
  if (!outcome.image || drivers.length === 0) {
    return outcome;
  }
  const { symbols } = parseImage(outcome.image, 'the image').debugInfo;
  return withRemarks(
    outcome,
    'warning',
    symbols.find('rt_hw_serial_register') ? [] : drivers,
    (bundled) =>
      `This file replaces the bundled ${bundled}, and nothing calls rt_hw_serial_register, so ` +
      'there may be no console. Rename it if it is not meant as a replacement.',
  );
}

/**
 * A timer.c may be the user's own program rather than a new kernel timer. So a replaced file is
 * put back if it supplies a symbol that the link lacks.
 */
export async function linkWithNamesakes(replaced: Unit[], link: Link): Promise<Outcome> {
  const restored: Unit[] = [];
  const remaining = (): Unit[] => replaced.filter((unit) => !restored.includes(unit));
  let outcome = await link(restored);
  let incomplete: Unit[];
  let restoredBefore: number;

  // A file that is put back may need one that was tried before it.
  do {
    restoredBefore = restored.length;
    incomplete = [];
    for (const unit of remaining()) {
      const attempt = missingSymbols(outcome).length > 0 && (await link([...restored, unit]));
      if (!attempt || !supplies(attempt, outcome)) {
        continue;
      }
      if (clashes(attempt) > clashes(outcome)) {
        incomplete.push(unit);
      } else {
        restored.push(unit);
        outcome = attempt;
      }
    }
  } while (restored.length > restoredBefore);

  outcome = withRemarks(
    outcome,
    'warning',
    restored,
    (bundled) =>
      `This file is named like the bundled ${bundled} but does not do its work, so ` +
      'both are linked. Rename it if it is not meant as a replacement.',
  );
  outcome = withRemarks(
    outcome,
    'note',
    incomplete,
    (bundled) => `This file replaces the bundled ${bundled}, so it must define all that one does.`,
  );
  return warnOfLostPorts(outcome, remaining());
}
