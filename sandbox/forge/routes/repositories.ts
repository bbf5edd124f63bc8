import { adminOf } from "../admin.ts";
import type { Call, Routes } from "../call.ts";
import { found } from "../errors.ts";
import { ids, repositoryJson, userJson } from "../json.ts";
import type { Permission } from "../model.ts";

const RANKS: Permission[] = ["read", "triage", "write", "maintain", "admin"];

function permissionsJson(role: Permission) {
  const has = (needed: Permission) => RANKS.indexOf(role) >= RANKS.indexOf(needed);
  const [admin, maintain, push, triage] = [
    has("admin"),
    has("maintain"),
    has("write"),
    has("triage"),
  ];
  return { admin, maintain, push, triage, pull: true };
}

export function fullRepositoryJson({ repository, request: { token } }: Call) {
  const parent = repository.parent && repositoryJson(repository.parent);
  return {
    ...repositoryJson(repository),
    ...adminOf(repository).pulls,
    size: adminOf(repository).size,
    parent,
    source: parent,
    permissions: token && permissionsJson(repository.permissionOf(token.user)),
    network_count: 0,
    subscribers_count: 0,
  };
}

export const repositoryRoutes: Routes = {
  "GET /repos/{owner}/{repo}": fullRepositoryJson,

  "GET /repos/{owner}/{repo}/collaborators/{username}/permission": (call) => {
    const login = call.param("username");
    const user = found(call.forge.findUser(login), `${login} is not a user`);
    const role = call.repository.permissionOf(user);
    const permissions = permissionsJson(role);
    return {
      permission: permissions.admin ? "admin" : permissions.push ? "write" : "read",
      role_name: role,
      user: { ...userJson(call.forge, user), role_name: role, permissions },
    };
  },

  "GET /repos/{owner}/{repo}/activity": (call) => {
    const [ref, type] = [call.query("ref"), call.query("activity_type")];
    const entries = call.repository.activity
      .filter((entry) => !ref || entry.ref === ref || entry.ref === `refs/heads/${ref}`)
      .filter((entry) => !type || entry.type === type);
    if (call.query("direction") !== "asc") entries.reverse();
    return call.page(entries, ({ id, type: activity_type, actor, ...push }) => ({
      ...ids(id),
      ...push,
      activity_type,
      actor: userJson(call.forge, actor),
    }));
  },
};
