export interface Duration {
  days?: number;
  hours?: number;
  minutes?: number;
  seconds?: number;
}

/** The clock that the servers and the runs share: the real time plus an offset. */
export class Clock {
  shiftMs = 0;

  advance({ days = 0, hours = 0, minutes = 0, seconds = 0 }: Duration): void {
    this.shiftMs += (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
  }

  now(): Date {
    return new Date(Date.now() + this.shiftMs);
  }

  unix(): number {
    return Math.floor(this.now().getTime() / 1000);
  }

  /** In whole seconds, as GitHub gives it. */
  iso(): string {
    return this.now()
      .toISOString()
      .replace(/\.\d+Z$/, "Z");
  }

  /** Arguments that make a Node process read this clock. */
  nodeArgs(): string[] {
    if (this.shiftMs === 0) return [];
    const preload = `const now = Date.now, shifted = () => now() + ${this.shiftMs};
      Date.now = shifted;
      globalThis.Date = new Proxy(Date, {
        construct: (real, args, target) =>
          Reflect.construct(real, args.length ? args : [shifted()], target),
      });`;
    return ["--import", `data:text/javascript,${encodeURIComponent(preload)}`];
  }
}
