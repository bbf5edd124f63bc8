// Small helpers for lists.

export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

/** Groups items by key. An item with several keys is listed under each of them. */
export function indexBy<T, K>(items: Iterable<T>, keysOf: (item: T) => readonly K[]): Map<K, T[]> {
  const index = new Map<K, T[]>();
  for (const item of items) {
    for (const key of new Set(keysOf(item))) {
      const list = index.get(key);
      if (list) list.push(item);
      else index.set(key, [item]);
    }
  }
  return index;
}
