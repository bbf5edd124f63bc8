export type { NewVersionSend } from "../outbox/start-send.ts";
export { preview, resend, submit } from "./commands.ts";
export { checkHeadIsOlder } from "./guards.ts";
export { maintainersOfPull } from "./pull-maintainers.ts";
export type { SubmitRequest } from "./request.ts";
