import { job } from "../push/job.ts";
import { runAction } from "./run-action.ts";

await runAction(job, "pr-url");
