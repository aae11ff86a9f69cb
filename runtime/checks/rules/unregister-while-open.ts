import type { CheckContext } from '../check';
import { holders } from '../wording';

/** A device is unregistered while someone still holds it open. */
export function checkUnregisterWhileOpen({ kernel, report }: CheckContext): void {
  const { devices } = kernel;
  kernel.calls.entered.on(['unregister'], ({ device, refCount }) => {
    if (refCount === 0) {
      return;
    }
    report.here(String(device), () => {
      const references = devices.ledger.of(device);
      const heldBy = references.length > 0 ? `, held by ${holders(kernel, references)}` : '';
      return {
        message: `${devices.nameOf(device)} is unregistered while its ref_count is ${refCount}${heldBy}.`,
        fix: 'Have every user call rt_device_close first, so that the driver stops its hardware.',
        device,
      };
    });
  });
}
