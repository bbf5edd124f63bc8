import {
  checkConfig
} from "./part-U6W4FAVG.js";
import {
  readNamedFile,
  withServices
} from "./part-NCWPVZYO.js";
import "./part-U6XSO6AR.js";
import {
  print,
  printJson
} from "./part-PXFWRL4B.js";
import "./part-ITH5LZLN.js";
import "./part-ES2IVJSS.js";
import {
  CONFIG_PATH
} from "./part-FKBFPS4A.js";
import "./part-R4JOO4C5.js";
import "./part-RKZJWGRK.js";
import {
  plural
} from "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/cli/doctor/doctor.ts
function show({ check, findings }) {
  if (!findings.length) print(`ok       ${check}`);
  for (const { level, text, remedy } of findings) {
    print(`${level.padEnd(8)} ${check}: ${text}
${remedy}`.replaceAll("\n", "\n         "));
  }
}
async function checkFile({ config: path = CONFIG_PATH, only }) {
  if (only) throw new Fault(`The check ${only} needs a repository. Add OWNER/REPO.`);
  const remedy = "Name the file with --config FILE, or the mirror as OWNER/REPO.";
  const { findings } = checkConfig(await readNamedFile(path, remedy), path);
  return { check: "configuration", findings };
}
async function doctor(repo, options) {
  const checks = [];
  const tell = (result) => {
    checks.push(result);
    if (!options.json) show(result);
  };
  if (repo !== void 0) {
    const { examine } = await import("./part-BSHP6AEZ.js");
    await withServices({ repo, config: options.config }, async (services) => {
      for await (const result of examine(services, options.only)) tell(result);
    });
  } else tell(await checkFile(options));
  const all = checks.flatMap(({ findings }) => findings);
  const count = (wanted) => all.filter(({ level }) => level === wanted).length;
  const [errors, warnings] = [count("error"), count("warning")];
  const tally = `${plural(errors, "error")}, ${plural(warnings, "warning")}.`;
  if (options.json) printJson({ ok: !errors, errors, warnings, checks });
  else print(`
${errors + warnings ? tally : "No problem found."}`);
  if (errors) process.exitCode = 1;
}
export {
  doctor
};
