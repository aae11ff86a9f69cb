import type { BusDevice } from '../../machine/bus';
import type { Wiring } from '../wiring';

/** Addresses that read as 0 and ignore writes. `nameAt` names one for its report. */
export function unmodelledBlock(
  wiring: Wiring,
  { name, base, size }: Pick<BusDevice, 'name' | 'base' | 'size'>,
  nameAt: (address: number) => string = () => name,
): BusDevice {
  const report = (offset: number): number => {
    wiring.reportUnmodelled(nameAt(base + offset), base + offset);
    return 0;
  };
  return { name, base, size, read: report, write: report, peek: () => 0 };
}
