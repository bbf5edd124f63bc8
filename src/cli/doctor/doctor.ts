import { CONFIG_PATH } from "../../config/parse.ts";
import { OperationalError } from "../../util/errors.ts";
import { plural } from "../../util/text.ts";
import { readNamedFile, withServices } from "../connect.ts";
import { print, printJson } from "../terminal.ts";
import type { DoctorOptions } from "./options.ts";
import { checkConfig } from "./configuration.ts";
import type { CheckResult } from "./examine.ts";

function show({ check, findings }: CheckResult): void {
  if (!findings.length) print(`ok       ${check}`);
  for (const { level, text, remedy } of findings) {
    const lines = `${level.padEnd(8)} ${check}: ${text}\n${remedy}`.trimEnd();
    print(lines.replaceAll("\n", "\n         "));
  }
}

/** Checks a local configuration file without the network. In a checkout, it also measures `lint`. */
async function checkFile({
  config: path = CONFIG_PATH,
  only,
}: DoctorOptions): Promise<CheckResult[]> {
  const needsRepository = (check: string) =>
    new OperationalError(`The check ${check} needs a repository. Add OWNER/REPO.`);
  if (only && only !== "lint" && only !== "configuration") throw needsRepository(only);
  const remedy = "Name the file with --config FILE, or the mirror as OWNER/REPO.";
  const { config, findings } = checkConfig(await readNamedFile(path, remedy), path);
  const results: CheckResult[] = [{ check: "configuration", findings }];
  if (!config || only === "configuration") return results;
  const { checkLintLocally, measureLintLocally } = await import("./lint.ts");
  const lint = await (only ? checkLintLocally : measureLintLocally)(config);
  if (only && !lint) throw needsRepository(only);
  return lint ? [...results, { check: "lint", findings: lint }] : results;
}

/** Runs the `doctor` command, prints the findings, and sets the exit code. */
export async function doctor(repo: string | undefined, options: DoctorOptions): Promise<void> {
  if (options.sendTestMail && (repo === undefined || (options.only ?? "smtp") !== "smtp")) {
    throw new OperationalError(
      "--send-test-mail is part of the check smtp. Use it with OWNER/REPO, and with no other --only.",
    );
  }
  const checks: CheckResult[] = [];
  const addResult = (result: CheckResult) => {
    checks.push(result);
    if (!options.json) show(result);
  };
  if (repo !== undefined) {
    const { examine } = await import("./examine.ts");
    await withServices({ repo, config: options.config }, async (services) => {
      for await (const result of examine(services, options.only, options.sendTestMail))
        addResult(result);
    });
  } else for (const result of await checkFile(options)) addResult(result);

  const all = checks.flatMap(({ findings }) => findings);
  const count = (wanted: string) => all.filter(({ level }) => level === wanted).length;
  const [errors, warnings] = [count("error"), count("warning")];
  const totals = `${plural(errors, "error")}, ${plural(warnings, "warning")}.`;
  if (options.json) printJson({ ok: !errors, errors, warnings, checks });
  else print(`\n${errors + warnings ? totals : "No problem found."}`);
  if (errors) process.exitCode = 1;
}
