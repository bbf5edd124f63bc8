import { type Repo, ignoreStatus } from "./client.ts";

export interface Account {
  login: string;
  id: number;
  isBot: boolean;
}

export interface Profile extends Account {
  name?: string;
  address?: string;
}

type ApiUser = { login?: string; id?: number | bigint; type?: string } | null | undefined;

/**
 * Converts a user of the API. Returns undefined for a deleted account, which GitHub shows as null
 * or "ghost".
 */
export function toAccount(user: ApiUser): Account | undefined {
  if (!user?.login || user.login === "ghost") return undefined;
  return { login: user.login, id: Number(user.id ?? 0), isBot: user.type === "Bot" };
}

const isLogin = (text: string): boolean => /^[a-z\d][\w-]{0,38}(\[bot\])?$/i.test(text);

/** Reads a user's public profile. Returns undefined if there is no such user. */
export async function getProfile(repo: Repo, login: string): Promise<Profile | undefined> {
  if (!isLogin(login)) return undefined;
  const user = await ignoreStatus([404], repo.get("GET /users/{username}", { username: login }));
  const account = toAccount(user);
  return (
    account && { ...account, name: user?.name ?? undefined, address: user?.email ?? undefined }
  );
}

/** Returns the current login of an account, or undefined if the account was deleted. */
export async function getLoginById(repo: Repo, id: number): Promise<string | undefined> {
  const user = await ignoreStatus([404], repo.get("GET /user/{account_id}", { account_id: id }));
  return toAccount(user)?.login;
}

export async function hasWriteAccess(repo: Repo, login: string): Promise<boolean> {
  const route = "GET /repos/{owner}/{repo}/collaborators/{username}/permission";
  const access = await ignoreStatus([404], repo.get(route, { username: login }));
  return ["admin", "maintain", "write"].includes(access?.permission ?? "none");
}
