import { OperationalError } from "./errors.ts";

/** Waits for `work`, or throws an `OperationalError` after `limit` milliseconds. It stops nothing. */
export async function withTimeLimit<T>(work: Promise<T>, limit: number, message: string) {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new OperationalError(message)), limit);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}
