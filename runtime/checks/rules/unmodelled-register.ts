import { hex } from '../../support/format';
import type { CheckContext } from '../check';
import type { Details } from '../findings';

/** A field of a struct behind a null pointer lies about this far from 0 at most. */
const NEAR_NULL = 0x1000;

/** The firmware uses something that the emulator, or the board, does not have. */
export function checkUnmodelledRegister({ machine, kernel, report }: CheckContext): void {
  machine.unmodelled.on(({ name, address }) => {
    report.about(name, (trail) => {
      const user = (kernel.sites.userFrame(trail) ?? trail.own.at(0))?.name ?? 'The firmware';
      return address < NEAR_NULL ? describeNullStore(user, address) : describe(user, name, address);
    });
  });
}

function describe(user: string, name: string, address: number): Details {
  return {
    message:
      `${user} uses ${name} (address ${hex(address)}). ` +
      'That is not modelled, so the run may differ from one on a board.',
    fix:
      'Check the address, and that the board names the right chip. If both are right, do not ' +
      'rely on this part of the run.',
  };
}

function describeNullStore(user: string, address: number): Details {
  return {
    message:
      `${user} writes to ${hex(address)}, through a null pointer. ` +
      'Flash appears at address 0, so the write is lost without a fault.',
    fix: 'Set the pointer before using it, and check what rt_malloc and rt_device_find return.',
  };
}
