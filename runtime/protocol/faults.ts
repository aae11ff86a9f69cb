/** A fault to inject. `port` defaults to the console. docs/command-line.md tells of each. */
export type Fault =
  | { kind: 'burst'; port?: string; count?: number }
  | { kind: 'framing' | 'parity' | 'noise'; port?: string; byte?: number }
  | { kind: 'break'; port?: string }
  | { kind: 'baud'; port?: string; baud?: number }
  | { kind: 'i2c-nack'; address?: number; count?: number }
  | { kind: 'card-removed' | 'card-inserted'; part?: string }
  | { kind: 'malloc'; skip?: number; count?: number };
