/** An error whose message gives the cause and the next step, so it needs no stack trace. */
export class ExpectedError extends Error {}

/**
 * What was asked cannot be done until the asker changes something. The message is Markdown, with
 * users' text already escaped. A refusal does not fail a run.
 */
export class UserError extends ExpectedError {}

/** The installation or an outside system is at fault. The message is plain text. Fails the run. */
export class OperationalError extends ExpectedError {}

/** The budget of requests or of time is used up. What is left waits for the next run. */
export class BudgetExceededError extends ExpectedError {}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);
