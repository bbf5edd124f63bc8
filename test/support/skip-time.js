// Preloaded into a run, so that no test waits out a time limit. A pause passes at once, and SIGUSR2
// makes every time limit that is running expire. The clock moves on, and the log says by how much.
import { syncBuiltinESMExports } from "node:module";
import promises from "node:timers/promises";

const { setTimeout: start, clearTimeout: stop } = globalThis;
const now = Date.now;
const running = new Map();
let skipped = 0;

function skip(milliseconds) {
  skipped += milliseconds;
  console.log(`[skipped ${milliseconds / 1000} s]`);
}

Date.now = () => now() + skipped;
promises.setTimeout = async (delay) => skip(delay);
syncBuiltinESMExports();

globalThis.setTimeout = (callback, delay, ...args) => {
  const timer = start(callback, delay, ...args);
  if (delay >= 10_000) running.set(timer, { delay, expire: () => callback(...args) });
  return timer;
};
globalThis.clearTimeout = (timer) => {
  running.delete(timer);
  stop(timer);
};
AbortSignal.timeout = (delay) => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new DOMException("Timed out", "TimeoutError")), delay).unref();
  return controller.signal;
};

process.on("SIGUSR2", () => {
  const due = [...running].sort(([, a], [, b]) => a.delay - b.delay);
  skip(due[0]?.[1].delay ?? 0);
  for (const [timer, { expire }] of due) {
    if (!running.has(timer)) continue;
    clearTimeout(timer);
    expire();
  }
});
