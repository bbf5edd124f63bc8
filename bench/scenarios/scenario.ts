import { OperationalError } from "../../src/util/errors.ts";
import type { Figures, Meter } from "../meter.ts";
import type { RowName } from "../rows.ts";
import type { World } from "../world.ts";

export interface Bench {
  meter: Meter;
  /** The package that is measured. */
  built: string;
  wants: (row: RowName) => boolean;
  /** Reports a row. `checked` describes the work that the run was seen to do. */
  report: (row: RowName, figures: Figures, checked: string) => void;
}

/** A scenario measures some rows, one after another, in a sandbox of its own. */
export interface Scenario {
  rows: RowName[];
  play(world: World, bench: Bench): Promise<void>;
}

/** Throws if a run has not done its work, because its figures would then be meaningless. */
export function check(holds: boolean, claim: string, log = ""): asserts holds {
  if (!holds)
    throw new OperationalError(
      `A run did not do its work. Expected: ${claim}.\n${log.slice(-4000)}`,
    );
}
