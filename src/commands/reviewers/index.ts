import { allLists, matchesName } from "../../config/routes.ts";
import { parseDescription } from "../../description/index.ts";
import { isAddress, isNoreply } from "../../mail/address.ts";
import type { Handler } from "../invocation.ts";
import * as messages from "../messages.ts";
import { readHistory, readMailmap } from "./history.ts";
import { contributionsTo, rank } from "./rank.ts";

const SUGGESTIONS = 5;

export const reviewers: Handler = async (context, { pull }) => {
  const { config } = context;
  const history = await readHistory(pull);
  const contributions = history.commits.flatMap(contributionsTo);
  const { cc } = parseDescription(pull.body);
  const everyone = [...contributions.map(({ person }) => person), ...history.own, ...cc];
  const canonical = await readMailmap(context, pull, everyone);

  const addresses = (all: { address: string }[]) =>
    new Set(all.map((a) => a.address.toLowerCase()));
  const barred = addresses([...history.own.map(canonical), ...allLists(config), config.sender]);
  const never = config.mail["never-cc"].map((pattern) => pattern.toLowerCase());
  const isWanted = (address: string) =>
    isAddress(address) &&
    !isNoreply(address) &&
    !barred.has(address) &&
    !matchesName(never, address);
  const wanted = contributions
    .map((contribution) => ({ ...contribution, person: canonical(contribution.person) }))
    .filter(({ person }) => isWanted(person.address.toLowerCase()));

  const copied = addresses(cc.map(canonical));
  const best = rank(wanted, Date.now()).slice(0, SUGGESTIONS);
  const suggestions = best.map((one) => ({
    ...one,
    isCopied: copied.has(one.address.toLowerCase()),
  }));
  return messages.reviewers(suggestions, history);
};
