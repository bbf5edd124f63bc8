import { setFlagsFromString } from "node:v8";

/**
 * Trades some speed for a lower peak of memory, for the rest of the process. By default, V8 lets
 * the heap grow to as much as four times the data in use before it collects garbage.
 */
export function collectGarbageEarly(): void {
  setFlagsFromString("--heap-growing-percent=15");
}
