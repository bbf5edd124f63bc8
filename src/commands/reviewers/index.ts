import { allLists, matchesName } from "../../config/routes.ts";
import { parseDescription } from "../../description/index.ts";
import { isAddress, isNoreply, uniqueMailboxes } from "../../mail/address.ts";
import { maintainersOfPull } from "../../submit/index.ts";
import { paragraphs } from "../../util/markdown.ts";
import type { Handler } from "../invocation.ts";
import * as messages from "../messages.ts";
import { readHistory, readMailmap } from "./history.ts";
import { contributionsTo, rank } from "./rank.ts";

const SUGGESTIONS = 5;

/**
 * `/reviewers`: suggests people who recently wrote or reviewed commits on the changed files. It
 * leaves out the series' own authors, the lists, and addresses that must not or cannot get mail. It
 * also shows who gets the series anyway because of the maintainers' files.
 */
export const reviewers: Handler = async (context, { pull }) => {
  const { config } = context;
  const maintainers = await maintainersOfPull(context, pull);
  const listed = uniqueMailboxes([...(maintainers?.byCommit.values() ?? [])].flat());
  const history = await readHistory(pull);
  const contributions = history.commits.flatMap(contributionsTo);
  const { cc } = parseDescription(pull.body);
  const everyone = [...contributions.map(({ person }) => person), ...history.ownAuthors, ...cc];
  const canonical = await readMailmap(context, pull, everyone);

  const addresses = (all: { address: string }[]) =>
    new Set(all.map((a) => a.address.toLowerCase()));
  const excluded = addresses([
    ...history.ownAuthors.map(canonical),
    ...allLists(config),
    config.sender,
  ]);
  const never = config.mail["never-cc"].map((pattern) => pattern.toLowerCase());
  const isWanted = (address: string) =>
    isAddress(address) &&
    !isNoreply(address) &&
    !excluded.has(address) &&
    !matchesName(never, address);
  const wanted = contributions
    .map((contribution) => ({ ...contribution, person: canonical(contribution.person) }))
    .filter(({ person }) => isWanted(person.address.toLowerCase()));

  const copied = addresses([...cc.map(canonical), ...listed]);
  const best = rank(wanted, Date.now()).slice(0, SUGGESTIONS);
  const suggestions = best.map((one) => ({
    ...one,
    isCopied: copied.has(one.address.toLowerCase()),
  }));
  return paragraphs(
    maintainers && messages.listedMaintainers(listed),
    maintainers?.notes,
    messages.reviewers(suggestions, history),
  );
};
