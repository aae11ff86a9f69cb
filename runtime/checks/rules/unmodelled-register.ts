import { hex } from '../../support/format';
import type { CheckContext } from '../check';

/** The firmware uses something that the emulator, or the board, does not have. */
export function checkUnmodelledRegister({ machine, kernel, report }: CheckContext): void {
  machine.unmodelled.on(({ name, address }) => {
    report.about(name, (trail) => {
      const user = kernel.sites.userFrame(trail) ?? trail.own.at(0);
      return {
        message:
          `${user?.name ?? 'The firmware'} uses ${name} (address ${hex(address)}). ` +
          'That is not modelled, so the run may differ from one on a board.',
        fix:
          'Check the address, and that the board names the right chip. If both are right, do not ' +
          'rely on this part of the run.',
      };
    });
  });
}
