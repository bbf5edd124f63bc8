import { job } from "../overview/job.ts";
import { collectGarbageEarly } from "../util/heap.ts";
import { runAction } from "./run-action.ts";

// This job holds upstream's recent commits in memory.
collectGarbageEarly();

await runAction(job);
