/** An error whose message gives the cause and the next step, so it needs no stack trace. */
export class ExpectedError extends Error {}

/**
 * The request cannot be carried out until the user changes something. The message is Markdown, with
 * users' text already escaped. This error does not fail the run.
 */
export class UserError extends ExpectedError {}

/**
 * The installation or an external system has a problem. The message is plain text. This error fails
 * the run.
 */
export class OperationalError extends ExpectedError {}

/**
 * The run has reached its limit of requests or of time. The remaining work waits for the next run.
 */
export class BudgetExceededError extends ExpectedError {}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);
