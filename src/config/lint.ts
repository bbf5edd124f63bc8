import { section } from "./fields.ts";

export const lintSchema = section({});
