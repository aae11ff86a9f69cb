import type { Machine } from '../../machine/machine';
import { removeAt } from '../../support/lists';

/** The id of the unread byte at each address, oldest first. In lists: see `support/lists.ts`. */
export class Slots {
  private readonly state: { addresses: number[]; ids: number[] };

  constructor(machine: Machine, name: string) {
    this.state = machine.state.add<Slots['state']>(name, { addresses: [], ids: [] });
  }

  get count(): number {
    return this.state.ids.length;
  }

  get oldestAddress(): number | undefined {
    return this.state.addresses.at(0);
  }

  idAt(address: number): number | undefined {
    const index = this.state.addresses.indexOf(address);
    return index < 0 ? undefined : this.state.ids[index];
  }

  /** The address must be empty. */
  put(address: number, id: number): void {
    this.state.addresses.push(address);
    this.state.ids.push(id);
  }

  /** Empties an address, and gives the id that it held. */
  take(address: number): number | undefined {
    const index = this.state.addresses.indexOf(address);
    if (index < 0) {
      return undefined;
    }
    const id = this.state.ids[index];
    removeAt(this.state.addresses, index);
    removeAt(this.state.ids, index);
    return id;
  }

  /** Empties all but the newest few, and gives the ids that they held. */
  takeAllBut(kept: number): number[] {
    const count = Math.max(0, this.count - kept);
    this.state.addresses.splice(0, count);
    return this.state.ids.splice(0, count);
  }
}
