import { onTestFinished } from "vitest";
import { startOAuthServer } from "../../sandbox/list/oauth.ts";
import { give } from "../submit/support.ts";
import { expect, test } from "../support/sandbox.ts";

async function oauthFor(answer, more = {}) {
  const server = await startOAuthServer(answer);
  onTestFinished(() => void server.close());
  const tokenUrl = `${server.url}/tenant/oauth2/v2.0/token`;
  return { ...server, oauth: { tokenUrl, clientId: "app", refreshToken: "refresh-0", ...more } };
}

test("renews a token that ends during a send, with the rotated refresh token", async ({
  sandbox,
}) => {
  let count = 0;
  const { oauth, forms } = await oauthFor(() => [
    200,
    { access_token: `access-${++count}`, refresh_token: `refresh-${count}`, expires_in: 0 },
  ]);
  sandbox.smtp.acceptToken = (token) => token === `access-${count}`;

  const { mails, report } = await give.submit(sandbox, sandbox.openPull(), { oauth });

  expect(mails).toHaveLength(3);
  expect(forms.map((form) => form.refresh_token)).toEqual([0, 1, 2, 3].map((n) => `refresh-${n}`));
  const login = btoa("user=gadget\x01auth=Bearer access-1\x01\x01");
  expect(report.explain(`access-1 refresh-2 ${login}`)).toBe("*** *** ***");
});

test("logs in once with client credentials", async ({ sandbox }) => {
  const app = { refreshToken: undefined, clientSecret: "app-secret" };
  const { oauth, forms } = await oauthFor(() => [200, { access_token: "access" }], app);
  sandbox.smtp.acceptToken = (token) => token === "access";

  expect((await give.submit(sandbox, sandbox.openPull(), { oauth })).mails).toHaveLength(3);
  expect(forms).toEqual([
    {
      grant_type: "client_credentials",
      client_id: "app",
      client_secret: "app-secret",
      scope: "https://outlook.office365.com/.default",
    },
  ]);
});

test.for([
  [
    [400, { error: "invalid_grant", error_description: "refresh-0 is old" }],
    {},
    /expired.*\*\*\* is old.*gitgitgadget oauth/,
    1,
  ],
  [[307, {}, { location: "/elsewhere" }], {}, /redirect/, 1],
  [[503, "down"], {}, /503.*later/, 2],
  [[200, { access_token: "of-another-account" }], {}, /refused the login.*`smtp-user`/, 1],
  [[200, {}], { tokenUrl: "ftp://127.0.0.1/token" }, /https/, 0],
  [[200, {}], { clientId: undefined }, /`oauth-client-id` is empty/, 0],
])("claims nothing after %j with %j", async ([answer, more, message, requests], { sandbox }) => {
  const { oauth, forms } = await oauthFor(() => answer, more);
  sandbox.smtp.acceptToken = () => false;
  const pull = sandbox.openPull({ commits: 1 });

  const { error } = await give.submit(sandbox, pull, { oauth });

  expect(error.message).toMatch(message);
  expect(forms).toHaveLength(requests);
  expect(sandbox.state.get(`gitgitgadget:outbox:${pull.url}`)).toBeUndefined();
});
