import type { CallSite } from '../../rtthread';
import { type CheckContext, remember } from '../check';
import { placeOf } from '../wording';

/** Why a device that was meant to be open is not. */
type Cause = { readonly site: CallSite; readonly failure?: number };

/** `rt_device_read` or `rt_device_write` on a device that nobody has open. */
export function checkIoOnClosedDevice({ machine, kernel, report }: CheckContext): void {
  const { devices, calls, sites } = kernel;
  const state = remember(machine, 'io-on-closed-device', () => ({
    causes: new Map<number, Cause>(),
  }));

  function explain(cause: Cause | undefined): string {
    if (!cause) {
      return 'it has never been opened';
    }
    const { site, failure } = cause;
    return failure === undefined
      ? `it was closed at ${placeOf(kernel, site)}`
      : `the open at ${placeOf(kernel, site)} failed with ${kernel.errorName(failure) ?? failure}`;
  }

  calls.returned.on(
    ['open', 'close'],
    ({ call: { operation, device, site, refCount }, result }) => {
      if (!site || devices.refCount(device) > 0) {
        return;
      }
      if (operation === 'open') {
        state.causes.set(device, Object.freeze({ site, failure: result }));
      } else if (refCount > 0) {
        state.causes.set(device, Object.freeze({ site }));
      }
    },
  );

  calls.entered.on(['read', 'write'], ({ operation, device, refCount }) => {
    if (refCount > 0) {
      return;
    }
    const cause = state.causes.get(device);
    report.here(`${device} ${operation}`, () => ({
      message:
        `rt_device_${operation} is called on ${devices.nameOf(device)}, which is not open: ` +
        `${explain(cause)}. No data moves.`,
      fix: 'Call rt_device_open first and check its result, and close only after the last use.',
      setUp: cause && sites.origin(cause.site),
      device,
    }));
  });
}
