// Lets a run that is cancelled save its progress. A runner sends SIGINT, then SIGTERM after 7.5
// seconds, and kills the process 2.5 seconds later. A machine that shuts down sends only SIGTERM.
import type { Services } from "../run/context.ts";
import { SECOND } from "../util/time.ts";
import type { Lease } from "./lease.ts";
import type { MailSender } from "./mail-sender.ts";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** How long the mail that is under way may still wait for the server's answer. */
const GRACE_TIME = 5 * SECOND;

/** Runs `work`. A signal makes it stop before the next mail, instead of ending the process. */
export async function withCancellation<T>(
  services: Services,
  lease: Lease,
  sender: MailSender,
  work: () => Promise<T>,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const cancel = () => {
    lease.cancel();
    // The run must not start another send either.
    services.deadline = 0;
    timer ??= setTimeout(() => sender.disconnect(), GRACE_TIME);
  };
  for (const signal of SIGNALS) process.on(signal, cancel);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    for (const signal of SIGNALS) process.off(signal, cancel);
  }
}
