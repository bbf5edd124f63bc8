import { offerTrailers } from "../replies/credit/index.ts";
import type { Handler } from "./invocation.ts";

export const trailers: Handler = (context, { pull }) => offerTrailers(context, pull);
