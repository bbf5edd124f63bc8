import type { Routes } from "../call.ts";
import { ApiError, found } from "../errors.ts";
import { LONG_AGO, userJson } from "../json.ts";
import type { ForgeServices, User } from "../model.ts";

function profileJson(forge: ForgeServices, user: User) {
  return {
    ...userJson(forge, user),
    name: user.name,
    email: user.email,
    ...{ bio: null, blog: "", company: null, hireable: null, location: null },
    ...{ followers: 0, following: 0, public_gists: 0, public_repos: 0 },
    ...{ created_at: LONG_AGO, updated_at: LONG_AGO },
  };
}

export const userRoutes: Routes = {
  "GET /user": ({ forge, user }) => {
    if (user.type === "Bot") throw new ApiError(403, "Resource not accessible by integration");
    return profileJson(forge, user);
  },

  "GET /users/{username}": (call) =>
    profileJson(call.forge, found(call.forge.findUser(call.param("username")))),

  "GET /user/{account_id}": (call) => {
    const id = Number(call.param("account_id"));
    return profileJson(call.forge, found(call.forge.users.find((user) => user.id === id)));
  },

  "GET /rate_limit": ({ forge, request: { token } }) => {
    const anonymous = { limit: 60, remaining: 60, used: 0, reset: forge.clock.unix() + 3600 };
    const core = token ? forge.api.limits.budget(token) : anonymous;
    return { rate: core, resources: { core, search: anonymous } };
  },
};
