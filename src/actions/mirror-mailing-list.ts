import { job } from "../replies/job.ts";
import { runAction } from "./run-action.ts";

await runAction(job);
