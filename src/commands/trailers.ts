import { offerTrailers } from "../replies/trailers/index.ts";
import type { Handler } from "./invocation.ts";

export const trailers: Handler = (context, { pull }) => offerTrailers(context, pull);
