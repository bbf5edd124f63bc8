import { job } from "../replies/inbound/job.ts";
import { runAction } from "./run-action.ts";

await runAction(job);
