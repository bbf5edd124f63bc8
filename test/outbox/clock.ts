// Moves the clock of code that runs in the test's own process.
import { afterEach } from "vitest";

const realNow = Date.now;
let ahead = 0;

/** Replaces `sleep`: the pause takes no time, but the clock moves on. */
export async function skipTime(milliseconds = 0) {
  ahead += milliseconds;
  Date.now = () => realNow() + ahead;
}

export const advanceClock = (minutes) => void skipTime(minutes * 60_000);

afterEach(() => {
  ahead = 0;
  Date.now = realNow;
});
