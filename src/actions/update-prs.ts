import { job } from "../track/job.ts";
import { runAction } from "./run-action.ts";

await runAction(job);
