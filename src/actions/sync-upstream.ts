import { job } from "../sync/job.ts";
import { runAction } from "./run-action.ts";

await runAction(job);
