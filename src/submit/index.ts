export { preview, resend, submit } from "./commands.ts";
export { checkHeadIsOlder, hasConflict } from "./guards.ts";
export type { SubmitRequest } from "./request.ts";
