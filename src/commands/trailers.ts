import { offerTrailers } from "../replies/trailers/index.ts";
import type { Handler } from "./invocation.ts";

/** `/trailers`: offers a copy of the series with the trailers that reviewers gave on the list. */
export const trailers: Handler = (context, { pull }) => offerTrailers(context, pull);
