import { OperationalError } from "../../src/util/errors.ts";
import type { Figures, Meter } from "../meter.ts";
import type { RowName } from "../rows.ts";
import type { World } from "../world.ts";

export interface Bench {
  meter: Meter;
  wants: (row: RowName) => boolean;
  /** `checked` says what the run was seen to have done. */
  report: (row: RowName, figures: Figures, checked: string) => void;
}

/** Rows that follow one another in a world of their own. */
export interface Scenario {
  rows: RowName[];
  play(world: World, bench: Bench): Promise<void>;
}

/** A run that has not done its work has no figures worth telling. */
export function check(holds: boolean, claim: string, log = ""): asserts holds {
  if (!holds)
    throw new OperationalError(
      `A run did not do its work. Expected: ${claim}.\n${log.slice(-4000)}`,
    );
}
