import type { Guest } from './guest';

/** In the order of their classic values, which is also that of `rt_errno_strs`. */
// prettier-ignore
const NAMES = [
  'RT_EOK', 'RT_ERROR', 'RT_ETIMEOUT', 'RT_EFULL', 'RT_EEMPTY', 'RT_ENOMEM', 'RT_ENOSYS',
  'RT_EBUSY', 'RT_EIO', 'RT_EINTR', 'RT_EINVAL',
];

/**
 * The names of this firmware's error codes, by value. From 5.1 the values are those of the C
 * library; being macros they are not in DWARF, but the table behind `rt_strerror` holds them.
 */
export function readErrorNames(guest: Guest): Map<number, string> {
  const hasTable = guest.symbol('rt_errno_strs') !== undefined;
  const table = hasTable ? guest.debugInfo.globals.find('rt_errno_strs') : undefined;
  const entry = table?.type.kind === 'array' ? table.type.element : undefined;
  const layout = guest.layoutOf(entry);
  if (!table || !layout.has('error')) {
    return new Map(NAMES.entries());
  }
  const valueAt = (index: number): number =>
    layout.read(table.address + index * layout.size, 'error');
  return new Map(NAMES.map((name, index) => [valueAt(index), name]));
}
