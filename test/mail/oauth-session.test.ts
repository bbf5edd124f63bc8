import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { oauthLoginOf } from "../../src/mail/oauth/index.ts";
import { Report } from "../../src/util/report.ts";

test("runs that share a session share the access token and the new refresh token", async () => {
  const received = [];
  const server = createServer(async (request, response) => {
    const form = new URLSearchParams(Buffer.concat(await request.toArray()).toString());
    const n = received.push(form.get("refresh_token"));
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ access_token: `access-${n}`, refresh_token: `refresh-${n}` }));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const tokenUrl = `http://127.0.0.1:${server.address().port}/token`;
  const oauth = { tokenUrl, clientId: "app", refreshToken: "refresh-0" };
  const settings = { oauth, oauthSession: {} };
  const startRun = () => oauthLoginOf({ settings, report: new Report() })();

  await (await startRun()).get("bot");
  const second = await startRun();
  expect((await second.get("bot")).value).toBe("access-1");
  expect(second.mask("It was access-1.")).toBe("It was ***.");

  second.discard();
  expect((await (await startRun()).get("bot")).value).toBe("access-2");
  expect(received).toEqual(["refresh-0", "refresh-1"]);
});
