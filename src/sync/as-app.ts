import { basicCredential } from "../git/transfer.ts";
import { type AppCredentials, createAppToken, revokeAppToken } from "../github/app-token.ts";
import { connect, Repo } from "../github/client.ts";
import type { Context } from "../run/context.ts";

/** Calls `run` with a context whose mirror uses a token of the App, and then revokes the token. */
export async function runAsApp(
  context: Context,
  app: AppCredentials,
  run: (context: Context) => Promise<void>,
): Promise<void> {
  const { settings, effects, priority, report } = context;
  const token = await createAppToken(settings.apiUrl, context.mirror, app);
  report.hideEverywhere(token);
  report.hideEverywhere(basicCredential(token));
  const mirror = new Repo(context.mirror.name, connect({ ...settings, token, effects }, priority));
  try {
    await run({ ...context, mirror, repositories: context.repositories.with(0, mirror) });
  } finally {
    await revokeAppToken(settings.apiUrl, token).catch((error: unknown) => {
      report.info(`The App's token stays valid for up to an hour: ${report.explain(error)}`);
    });
  }
}
