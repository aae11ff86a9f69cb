/** Watches a running firmware from outside, and names driver bugs as they happen. */

import type { Finding, Rule } from '../protocol/findings';
import type { Signal } from '../support/signal';

export interface CheckOptions {
  /** Rules that are turned off. With all of them off, only `fatal` is still tracked. */
  disabled?: readonly Rule[];
}

/** Made with `new Checks({ machine, debugInfo, chip, kernel }, options)`, before power-on. */
export interface Checks {
  /** Those up to the present position, oldest first. They rewind with the machine. */
  readonly findings: readonly Finding[];
  /**
   * Emitted in mid-step for a finding's first occurrence, also while `machine.replaying`. Call
   * `machine.requestStop()` from it to stop there.
   */
  readonly found: Signal<Finding>;
  /** The failed assertion, or the fault never returned from, that the firmware is now in. */
  readonly fatal: Finding | undefined;
}
