import type { Command } from "commander";
import type { DemoOptions } from "./demo.ts";

export function registerDemo(program: Command): void {
  program
    .command("demo")
    .description("follow one series from /submit to closed, on a local forge, mail server and list")
    .option("--repo <dir>", "send this repository's commits; it is only read")
    .option("--base <rev>", "where those commits start: the series is <rev>..HEAD")
    .option("--out <dir>", "leave the mails that were sent to the list here, as *.eml")
    .action(async (options: DemoOptions) => {
      const { demo } = await import("./demo.ts");
      await demo(options);
    });
}
