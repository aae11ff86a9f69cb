/**
 * For collections that change with every byte. A Map or Set is slow there: V8 makes it a new table
 * each time that it becomes empty.
 */

/** Beyond this many, V8's own way of moving items is quicker than a loop. */
const MOST_MOVED = 8;

/** As `splice(index, 1)`, mostly without making an array of what it removes. */
export function removeAt(list: unknown[], index: number): void {
  if (list.length - index > MOST_MOVED) {
    list.splice(index, 1);
    return;
  }
  for (let at = index + 1; at < list.length; at++) {
    list[at - 1] = list[at];
  }
  list.pop();
}

export function remove<T>(list: T[], item: T): void {
  const index = list.indexOf(item);
  if (index >= 0) {
    removeAt(list, index);
  }
}

export function addOnce<T>(list: T[], item: T): void {
  if (!list.includes(item)) {
    list.push(item);
  }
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
