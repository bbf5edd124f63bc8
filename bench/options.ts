import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { type RowName, ROWS } from "./rows.ts";
import { type Scale, SCALES } from "./sizes.ts";

export interface Options {
  only?: RowName[];
  delay: number;
  size: number;
  scale?: Partial<Record<Scale, number>>;
  repeat: number;
  keep: string;
  json?: boolean;
}

function numberFrom(least: number, text = ""): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isFinite(value) && value >= least) return value;
  throw new InvalidArgumentError(`It needs a number of at least ${least}.`);
}

function scale(text: string, earlier: Options["scale"]): Options["scale"] {
  const [name = "", factor = "10"] = text.split("=");
  if (Object.hasOwn(SCALES, name)) return { ...earlier, [name]: numberFrom(0.001, factor) };
  throw new InvalidArgumentError(`The sizes are ${Object.keys(SCALES).join(", ")}.`);
}

export function readOptions(): Options {
  const sizes = Object.keys(SCALES).join(", ");
  return new Command("npm run bench --")
    .description("Measure the real actions on a generated project of git.git's size.")
    .addOption(new Option("--only <row...>", "measure just these").choices(Object.keys(ROWS)))
    .option("--delay <ms>", "add this to every request", (text) => numberFrom(0, text), 0)
    .option("--scale <size=factor...>", `multiply a size, by default by 10: ${sizes}`, scale)
    .option(
      "--size <factor>",
      "multiply all sizes but patches",
      (text) => numberFrom(0.001, text),
      1,
    )
    .option(
      "--repeat <count>",
      "give the medians of so many runs",
      (text) => numberFrom(1, text),
      1,
    )
    .option(
      "--keep <dir>",
      "where generated repositories stay",
      join(tmpdir(), "gitgitgadget-bench"),
    )
    .option("--json", "report as JSON")
    .parse()
    .opts<Options>();
}
