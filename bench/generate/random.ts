/** A seeded random number generator (mulberry32). The same seed gives the same numbers. */
export class Random {
  constructor(private state: number) {}

  /** Returns a number that is at least 0 and less than 1. */
  next(): number {
    let bits = (this.state = (this.state + 0x6d2b79f5) | 0);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  seed(): number {
    return this.between(0, 2 ** 31);
  }

  /**
   * Returns an integer in the range, both ends included. A greater `skew` makes low numbers more
   * likely.
   */
  between(low: number, high: number, skew = 1): number {
    return low + Math.floor(this.next() ** skew * (high - low + 1));
  }

  pick<T>(items: readonly T[], skew = 1): T {
    const item = items[this.between(0, items.length - 1, skew)];
    if (item === undefined) throw new Error("There is nothing to pick from.");
    return item;
  }

  hex(length: number): string {
    return times(length, () => this.between(0, 15).toString(16)).join("");
  }
}

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
