// A thread that adds up the resident memory of a process and all below it, and keeps the peak.
// Pages that they share count more than once, so the figure errs on the high side.
import { readFileSync } from "node:fs";
import { workerData } from "node:worker_threads";

const INTERVAL_MS = 10;
/** Two shared numbers: the ID of the process to watch (or 0), and its peak memory in KiB. */
const shared = workerData;

function resident(pid) {
  try {
    const own = /^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1] ?? 0;
    const children =
      readFileSync(`/proc/${pid}/task/${pid}/children`, "latin1").match(/\d+/g) ?? [];
    // Between fork and exec, a child reports its parent's memory, which must not be counted twice.
    const started = children.filter((child) => commandOf(child) !== commandOf(pid));
    return started.reduce((sum, child) => sum + resident(child), Number(own));
  } catch {
    return 0;
  }
}

function commandOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, "latin1");
  } catch {
    return "";
  }
}

for (;;) {
  const pid = Atomics.load(shared, 0);
  if (pid) Atomics.store(shared, 1, Math.max(Atomics.load(shared, 1), resident(pid)));
  Atomics.wait(shared, 0, pid, pid ? INTERVAL_MS : Infinity);
}
