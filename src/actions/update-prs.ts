import { setFlagsFromString } from "node:v8";
import { job } from "../overview/job.ts";
import { runAction } from "./run-action.ts";

// This job holds upstream's recent commits in memory. By default, V8 lets the heap grow to as much
// as four times the data in use before it collects garbage.
setFlagsFromString("--heap-growing-percent=15");

await runAction(job);
