import { job } from "../commands/job.ts";
import { runAction } from "./run-action.ts";

await runAction(job, "pr-comment-url");
