import * as z from "zod";
import { defineRecord } from "../state/key.ts";

/** The number of the mirror's issue that shows the overview. */
export const overviewKey = defineRecord(
  "gitgitgadget:overview",
  z.object({ issue: z.number().optional() }),
);
