/** As `splice(index, 1)`, without making an array of what it removes. */
export function removeAt(list: unknown[], index: number): void {
  for (let at = index + 1; at < list.length; at++) {
    list[at - 1] = list[at];
  }
  list.pop();
}

/** As `[...list, item]`, which reserves room for 16 more. */
export function appended<T>(list: readonly T[], item: T): T[] {
  const longer = new Array<T>(list.length + 1);
  for (let index = 0; index < list.length; index++) {
    longer[index] = list[index];
  }
  longer[list.length] = item;
  return longer;
}
