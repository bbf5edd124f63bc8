// The one GraphQL query that the bot makes: when a review's summary was last edited.
import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { json, type Prepared } from "../http.ts";
import { ids } from "./json.ts";
import type { Review } from "./model.ts";

export const GRAPHQL_PATH = "/api/graphql";

export async function prepareGraphql(
  reviews: readonly Review[],
  request: IncomingMessage,
): Promise<Prepared> {
  const sent = await text(request);
  const { query, variables } = JSON.parse(sent) as { query: string; variables: { id?: string } };
  return {
    exchange: { service: "api", write: false, path: GRAPHQL_PATH, bytesIn: sent.length },
    perform: () => {
      if (!query.includes("PullRequestReview { lastEditedAt }")) {
        return json(501, { message: `The sandbox does not know the query ${query}` });
      }
      const review = reviews.find(({ id }) => ids(id).node_id === variables.id);
      return json(200, {
        data: { node: review ? { lastEditedAt: review.editedAt ?? null } : null },
      });
    },
  };
}
