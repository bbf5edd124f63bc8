import {
  checkConfig
} from "./cli-doctor-configuration.js";
import {
  readNamedFile,
  withServices
} from "./cli-connect.js";
import "./cli-doctor-finding.js";
import "./util-report.js";
import "./config-routes.js";
import {
  CONFIG_PATH
} from "./run-context.js";
import "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import {
  print,
  printJson
} from "./cli-terminal.js";
import "./run-credentials.js";
import {
  plural
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/cli/doctor/doctor.ts
function show({ check, findings }) {
  if (!findings.length) print(`ok       ${check}`);
  for (const { level, text, remedy } of findings) {
    const lines = `${level.padEnd(8)} ${check}: ${text}
${remedy}`.trimEnd();
    print(lines.replaceAll("\n", "\n         "));
  }
}
async function checkFile({
  config: path = CONFIG_PATH,
  only
}) {
  const needsRepository = (check) => new OperationalError(`The check ${check} needs a repository. Add OWNER/REPO.`);
  if (only && only !== "lint" && only !== "configuration") throw needsRepository(only);
  const remedy = "Name the file with --config FILE, or the mirror as OWNER/REPO.";
  const { config, findings } = checkConfig(await readNamedFile(path, remedy), path);
  const results = [{ check: "configuration", findings }];
  if (!config || only === "configuration") return results;
  const { checkLintLocally, measureLintLocally } = await import("./cli-doctor-lint.lazy.js");
  const lint = await (only ? checkLintLocally : measureLintLocally)(config);
  if (only && !lint) throw needsRepository(only);
  return lint ? [...results, { check: "lint", findings: lint }] : results;
}
async function doctor(repo, options) {
  if (options.sendTestMail && (repo === void 0 || (options.only ?? "smtp") !== "smtp")) {
    throw new OperationalError(
      "--send-test-mail is part of the check smtp. Use it with OWNER/REPO, and with no other --only."
    );
  }
  const checks = [];
  const addResult = (result) => {
    checks.push(result);
    if (!options.json) show(result);
  };
  if (repo !== void 0) {
    const { examine } = await import("./cli-doctor-examine.lazy.js");
    await withServices({ repo, config: options.config }, async (services) => {
      for await (const result of examine(services, options.only, options.sendTestMail))
        addResult(result);
    });
  } else for (const result of await checkFile(options)) addResult(result);
  const all = checks.flatMap(({ findings }) => findings);
  const count = (wanted) => all.filter(({ level }) => level === wanted).length;
  const [errors, warnings] = [count("error"), count("warning")];
  const totals = `${plural(errors, "error")}, ${plural(warnings, "warning")}.`;
  if (options.json) printJson({ ok: !errors, errors, warnings, checks });
  else print(`
${errors + warnings ? totals : "No problem found."}`);
  if (errors) process.exitCode = 1;
}
export {
  doctor
};
