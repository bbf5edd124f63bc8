import { Argument, type Command } from "commander";
import type { OAuthOptions, ProviderName } from "./providers.ts";

const HELP = `
First register an OAuth app with the provider, as docs/providers.md describes. For Google, set
OAUTH_CLIENT_SECRET to the app's secret. Only the refresh token goes to standard output.`;

export function registerOAuth(program: Command): void {
  program
    .command("oauth")
    .description("sign in to the bot's mail account, and print its OAuth refresh token")
    .addArgument(new Argument("<PROVIDER>", "the mail provider").choices(["microsoft", "google"]))
    .requiredOption("--client-id <ID>", "the ID of your OAuth app")
    .option(
      "--tenant <TENANT>",
      "the ID or domain of a Microsoft 365 tenant (default: Outlook.com)",
    )
    .option("--auth-url <URL>", "another endpoint for the device code or for signing in")
    .option("--token-url <URL>", "another token endpoint")
    .addHelpText("after", HELP)
    .action(async (provider: ProviderName, options: OAuthOptions) => {
      await (await import("./oauth.ts")).getRefreshToken(provider, options);
    });
}
