import { sleep } from "./time.ts";

export interface RetryOptions<T> {
  /** The maximum number of attempts, including the first one. */
  attempts: number;
  /** Whether another attempt may succeed after this error. Other errors are thrown at once. */
  shouldRetry: (error: unknown) => boolean;
  /** The milliseconds to wait after the failed attempt with this number. Default: no wait. */
  delay?: (attempt: number) => number;
  /**
   * Looks for the result of a failed attempt that may have taken effect anyway. It runs after each
   * delay, and also after the last attempt. If it finds a result or throws, no attempt follows.
   */
  recover?: () => Promise<T | undefined>;
}

/**
 * Calls `action` with the attempt number, starting at 1, until it succeeds. Throws the last error
 * when no attempt is left.
 */
export async function retry<T>(
  action: (attempt: number) => Promise<T>,
  { attempts, shouldRetry, delay, recover }: RetryOptions<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await action(attempt);
    } catch (error) {
      const isLast = attempt >= attempts;
      if (!shouldRetry(error) || (isLast && !recover)) throw error;
      const milliseconds = delay?.(attempt);
      if (milliseconds) await sleep(milliseconds);
      const recovered = await recover?.();
      if (recovered !== undefined) return recovered;
      if (isLast) throw error;
    }
  }
}
