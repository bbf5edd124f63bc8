import * as z from "zod";
import { defineRecord } from "../state/key.ts";

/** When activity last dispatched each scheduled workflow. `at` maps its file name to that time. */
export const dispatchesKey = defineRecord(
  "gitgitgadget:dispatches",
  z.object({ at: z.record(z.string(), z.string()) }),
);
