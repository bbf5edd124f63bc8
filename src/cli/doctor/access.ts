// Checks the settings and policies that can keep contributors out, or keep the workflows from running.
import { matchesName } from "../../config/routes.ts";
import {
  isEnterpriseServer,
  listPolicyRules,
  listWorkflows,
  type PolicyRule,
} from "../../github/admin.ts";
import type { Data } from "../../github/client.ts";
import { readFile } from "../../github/contents.ts";
import { issuesAreOff, TURN_ISSUES_ON } from "../../overview/messages.ts";
import { equalsIgnoringCase, formatList } from "../../util/text.ts";
import { WORKFLOWS } from "../package.ts";
import { adviseOnFork, adviseOnUnlisted, rulesFor } from "../policy.ts";
import {
  adviseInit,
  type DoctorCheck,
  type DoctorContext,
  type DoctorFinding,
  error,
  warning,
} from "./finding.ts";
import { EVENTS } from "./installation.ts";
import { isNeeded } from "./workflows.ts";

const POLICIES = "Settings > Actions > Policies";
const ACTIONS_LOCK = `${WORKFLOWS}/actions.lock`;
const SELECTED_ACTIONS = "GET /repos/{owner}/{repo}/actions/permissions/selected-actions";

/** Checks that contributors can open pull requests, and that the overview can have its issue. */
export const checkPullRequests: DoctorCheck = function* ({ info, config }) {
  const place = "under Settings > General > Features";
  if (info.archived) yield error("The repository is archived.", "Unarchive it in its settings.");
  if (info.has_pull_requests === false) {
    yield error("Pull requests are turned off.", `Turn them on ${place}.`);
  } else if (info.pull_request_creation_policy === "collaborators_only") {
    yield warning("Only collaborators can open pull requests.", `Allow all users ${place}.`);
  }
  if (config?.overview && !info.has_issues)
    yield warning(issuesAreOff(info.full_name), TURN_ISSUES_ON);
};

/** Whether a list of allowed actions names `uses`. A pattern that starts with ! blocks an action. */
export function isSelected(uses: string, selected: Data<typeof SELECTED_ACTIONS>): boolean {
  const name = uses.toLowerCase();
  const withoutFolder = name.replace(/^([^/]+\/[^/@]+)[^@]*/, "$1");
  const patterns = (selected.patterns_allowed ?? []).map((pattern) => pattern.trim().toLowerCase());
  const matches = (pattern: string) =>
    [name, withoutFolder].some((one) => matchesName([pattern], one));
  if (patterns.some((pattern) => pattern.startsWith("!") && matches(pattern.slice(1))))
    return false;
  if (selected.github_owned_allowed && /^(actions|github)\//.test(name)) return true;
  return patterns.some((pattern) => /^[^!]/.test(pattern) && matches(pattern));
}

/** Checks that the repository's settings let the workflows and the actions in them run. */
export const checkActions: DoctorCheck = async function* (context) {
  const { mirror } = context;
  const actions = await mirror.get("GET /repos/{owner}/{repo}/actions/permissions");
  if (!actions.enabled) yield error("GitHub Actions is turned off.", adviseInit(context));
  const selected =
    actions.allowed_actions === "selected" ? await mirror.get(SELECTED_ACTIONS) : undefined;
  const published = context.installation.steps
    .filter(({ action }) => isNeeded(action, context))
    .flatMap(({ jobUses }) => jobUses.filter((uses) => /^\w/.test(uses)));
  for (const uses of new Set(published)) {
    const isOurs = context.installation.steps.some((step) => step.uses === uses);
    const alternative = isOurs ? "run init without --uses" : "remove that step";
    const allow = `Allow it under Settings > Actions > General, or ${alternative}.`;
    const isFromMirrorOwner = equalsIgnoringCase(uses.replace(/\/.*/, ""), mirror.owner);
    if (actions.allowed_actions === "local_only" && !isFromMirrorOwner) {
      yield error(`Only ${mirror.owner}'s own actions may run, and ${uses} is not one.`, allow);
    } else if (selected && !isFromMirrorOwner && !isSelected(uses, selected)) {
      // The API does not tell whether an action's creator is verified.
      yield selected.verified_allowed
        ? warning(`${uses} may run only if GitHub has verified its creator.`, allow)
        : error(`Only selected actions may run, and ${uses} is not one.`, allow);
    } else if (actions.sha_pinning_required && !/@[\da-f]{40}$/i.test(uses)) {
      yield error(
        `Actions must be pinned to a commit here, and ${uses} is not.`,
        `Put a full commit ID after its @, or ${alternative}.`,
      );
    }
  }
};

/** Checks that GitHub lists the workflows. A file that it does not list never runs. */
export const checkListed: DoctorCheck = async function* (context) {
  const { mirror, info, installation } = context;
  const needed = installation.steps.filter(({ action }) => isNeeded(action, context));
  if (!needed.length) return;
  if (needed.some(({ uses }) => uses.startsWith("$/")) && (await isEnterpriseServer(mirror))) {
    yield error(
      "The workflows use `$/`, which Enterprise Server does not know.",
      adviseInit(context),
    );
  }
  const listed = (await listWorkflows(mirror)).filter(({ state }) => state !== "deleted");
  const paths = [...new Set(needed.map(({ path }) => path))];
  const unlisted = paths.filter((path) => !listed.some((workflow) => workflow.path === path));
  if (unlisted.length) {
    const which = unlisted.length === paths.length ? "any of the workflows" : formatList(unlisted);
    yield error(
      `GitHub does not list ${which}.`,
      `${adviseOnUnlisted(mirror, info.fork)} ${adviseInit(context)}`,
    );
  } else if (listed.some(({ path, state }) => paths.includes(path) && state === "disabled_fork")) {
    yield error(
      "GitHub has disabled workflows because this is a fork.",
      `${adviseOnFork(mirror)} ${adviseInit(context)}`,
    );
  }
};

/** Checks a rule that is not about events. `events` has the events of each workflow, by path. */
async function* checkOtherRule(
  { mirror }: DoctorContext,
  rule: PolicyRule,
  events: Map<string, string[]>,
): AsyncGenerator<DoctorFinding> {
  const paths = [...events.keys()].filter((path) => rulesFor([rule], path).length);
  if (!paths.length) return;
  const policy = `The policy "${rule.policy}" of ${rule.source}`;
  const exempt = `Exclude ${WORKFLOWS}/gitgitgadget-*.yml from it, under ${POLICIES}.`;
  if (rule.type === "restrict_actions_actors") {
    const contributorEvents = Object.values(EVENTS);
    const hit = paths.filter((path) =>
      events.get(path)?.some((e) => contributorEvents.includes(e)),
    );
    yield hit.length
      ? error(
          `${policy} lets only chosen actors start ${formatList(hit)}, so other contributors get no answer.`,
          exempt,
        )
      : warning(
          `${policy} lets only chosen actors start ${formatList(paths)}, so the bot may not start them.`,
          exempt,
        );
  } else if (!rule.type.includes("lock")) {
    yield warning(
      `${policy} has the rule ${rule.type}, which may keep the workflows from running.`,
      exempt,
    );
  } else if (!(await readFile(mirror, ACTIONS_LOCK))) {
    yield error(
      `${policy} requires a lockfile, and the default branch has no ${ACTIONS_LOCK}.`,
      `${exempt} Or write that file with \`gh actions-lock\`, again after each upgrade.`,
    );
  }
}

/** Checks that no Actions policy keeps one of our workflows from starting. */
export const checkPolicy: DoctorCheck = async function* (context) {
  const all = await listPolicyRules(context.mirror);
  if (!all) return;
  const eventsByPath = new Map(context.installation.steps.map((step) => [step.path, step.events]));
  for (const [path, events] of eventsByPath) {
    const rules = rulesFor(all, path).filter((rule) => rule.events);
    for (const { policy, source, events: allowed } of rules) {
      const blocked = events.filter((event) => !allowed?.includes(event));
      if (!blocked.length) continue;
      yield error(
        `The policy "${policy}" of ${source} keeps ${formatList(blocked)} from starting ${path}.`,
        `Allow that there, under ${POLICIES}.`,
      );
    }
    if (events.includes("pull_request_target") && !rules.length && !context.info.private) {
      yield error(
        `No policy allows pull_request_target for ${path}, and GitHub blocks it by default.`,
        `${adviseInit(context)} Or allow it under ${POLICIES}.`,
      );
    }
  }
  for (const rule of all) if (!rule.events) yield* checkOtherRule(context, rule, eventsByPath);
};
