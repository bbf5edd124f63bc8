import {
  setTimeout
} from "./util-time.js";

// src/util/retry.ts
async function retry(action, { attempts, shouldRetry, delay, recover }) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await action(attempt);
    } catch (error) {
      const isLast = attempt >= attempts;
      if (!shouldRetry(error) || isLast && !recover) throw error;
      const milliseconds = delay?.(attempt);
      if (milliseconds) await setTimeout(milliseconds);
      const recovered = await recover?.();
      if (recovered !== void 0) return recovered;
      if (isLast) throw error;
    }
  }
}

export {
  retry
};
