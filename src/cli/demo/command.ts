import type { Command } from "commander";
import type { DemoOptions } from "./demo.ts";

export function registerDemo(program: Command): void {
  program
    .command("demo")
    .description("follow one series from /submit to closed, on a local forge, mail server and list")
    .option("--repo <DIR>", "send this repository's commits; it is only read")
    .option("--base <REV>", "where those commits start: the series is REV..HEAD")
    .option("--out <DIR>", "write the mails that were sent to the list here, as *.eml")
    .action(async (options: DemoOptions) => {
      const { demo } = await import("./demo.ts");
      await demo(options);
    });
}
