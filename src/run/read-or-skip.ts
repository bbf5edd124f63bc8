import { InvalidRecordError, type StateKey } from "../state/key.ts";
import type { Services } from "./context.ts";

/** Reads a record. If it is damaged, warns and returns undefined, so that the run can go on. */
export async function readOrSkip<T>({ state, report }: Services, key: StateKey<T>) {
  try {
    return await state.get(key);
  } catch (error) {
    if (!(error instanceof InvalidRecordError)) throw error;
    report.warn(error.message);
    return undefined;
  }
}
