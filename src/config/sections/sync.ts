import * as z from "zod";
import { branch, gitSource, listOf, pattern, section } from "../fields.ts";

/** One item of `sync`. */
export const syncSourceSchema = section({
  from: gitSource.describe("The repository to copy from: `owner/name`, or any git URL."),
  branches: listOf(pattern).optional().describe("The branches to copy. Default: all."),
  prefix: branch.optional().describe("Text to put before each branch's name in the mirror."),
  tags: z.boolean().default(false).describe("Copy the tags too."),
});
