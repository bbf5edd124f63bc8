// Loaded into each action. A wait for a rate limit passes at once, and only the clock moves on.
// At the end it writes down what the process alone can tell.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers/promises";

/** A shorter sleep is a retry's delay, and is not skipped. */
const LONG_WAIT_MS = 2000;

let skippedMs = 0;
const [now, sleep] = [Date.now, timers.setTimeout];
Date.now = () => now() + skippedMs;
timers.setTimeout = async (ms, ...rest) => {
  if (ms < LONG_WAIT_MS) return sleep(ms, ...rest);
  const end = Date.now() + ms;
  const value = await sleep(0, ...rest);
  skippedMs += Math.max(0, Math.ceil(end - Date.now()));
  return value;
};
syncBuiltinESMExports();

/** On Linux, `maxRSS` starts at the size of the parent process, which holds the servers' data. */
function peakKiB() {
  const file = "/proc/self/status";
  const own = existsSync(file) && /^VmHWM:\s*(\d+)/m.exec(readFileSync(file, "latin1"))?.[1];
  return own ? Number(own) : process.resourceUsage().maxRSS;
}

process.on("exit", () => {
  const peakBytes = peakKiB() * 1024;
  writeFileSync(process.env.BENCH_PROBE, `${JSON.stringify({ skippedMs, peakBytes })}\n`);
});
