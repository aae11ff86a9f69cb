import type { Core } from '../../cpu/core';
import type { Unsubscribe } from '../../support/signal';

/** Shares the core's breakpoints between the user's own and those that steps set for a while. */
export class Traps {
  private readonly uses = new Map<number, number>();

  constructor(private readonly core: Core) {}

  /** Sets breakpoints until the returned function is called. */
  hold(addresses: Iterable<number>): Unsubscribe {
    const held = [...addresses];
    held.forEach((address) => this.count(address, 1));
    return () => held.splice(0).forEach((address) => this.count(address, -1));
  }

  private count(address: number, change: 1 | -1): void {
    const before = this.uses.get(address) ?? 0;
    const after = before + change;
    if (after === 0) {
      this.uses.delete(address);
    } else {
      this.uses.set(address, after);
    }
    if (before === 0 || after === 0) {
      this.core.setBreakpoint(address, after > 0);
    }
  }
}
