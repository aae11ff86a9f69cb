import type { CallSite, DeviceCall, Reference } from '../../rtthread';
import { type CheckContext, remember } from '../check';
import { holders, placeOf, sentenceCase, who } from '../wording';

interface CloseState {
  /** By the device's address. */
  lastClose: Map<number, CallSite>;
  /** Each device and context, as `device context`, where the latter has opened the former. */
  openers: Set<string>;
}

const FIX =
  'Close a device once for each open that succeeded, and only from the code that opened it.';

/** A close with no open to match: the count is 0, or the reference is someone else's. */
export function checkUnbalancedClose({ machine, kernel, report }: CheckContext): void {
  const { devices, calls, sites } = kernel;
  const state = remember<CloseState>(machine, 'unbalanced-close', () => ({
    lastClose: new Map(),
    openers: new Set(),
  }));

  /** One thread may open a device for another to close, so that alone is no fault. */
  function isAnothers({ device, context, site }: DeviceCall, reference: Reference): boolean {
    if (!site || !sites.isUserCall(site)) {
      return false;
    }
    if (!sites.isUserCall(reference.site)) {
      return true;
    }
    const { id } = reference.holder;
    const closedItsOwn = state.openers.has(`${device} ${context.id}`);
    return closedItsOwn && id !== context.id && kernel.threads.at(id) !== undefined;
  }

  function closing(call: DeviceCall): void {
    const { device, context } = call;
    const closes = `${sentenceCase(who(context))} closes ${devices.nameOf(device)}`;
    const reference = devices.ledger.releasedBy(call);
    if (call.refCount === 0) {
      const before = state.lastClose.get(device);
      const reason = before
        ? `it was already closed at ${placeOf(kernel, before)}`
        : 'no open of it has succeeded';
      const message = `${closes}, whose ref_count is 0: ${reason}.`;
      report.here(String(device), () => ({ message, fix: FIX, device }));
    } else if (reference && isAnothers(call, reference)) {
      const message =
        `${closes} without holding a reference, ` +
        `and so takes away that of ${holders(kernel, [reference])}.`;
      report.here(String(device), () => ({ message, fix: FIX, device }));
    }
  }

  calls.entered.on(['open', 'close'], (call) => {
    const { operation, device, context, site, refCount } = call;
    if (operation === 'open') {
      state.openers.add(`${device} ${context.id}`);
    } else if (site) {
      closing(call);
      if (refCount > 0) {
        state.lastClose.set(device, site);
      }
    }
  });
}
