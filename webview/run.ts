import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Inspection } from '../runtime/protocol/panel';

/** The run on screen. */
export interface Run extends Inspection {
  name: string;
  /** The last view of a run stays up after its end, but nothing can be done to it. */
  ended: boolean;
}

export const RunContext = createContext<Run | undefined>(undefined);

export function useRun(): Run {
  const run = useContext(RunContext);
  if (!run) {
    throw new Error('This part of the panel is shown only during a run.');
  }
  return run;
}
