import { withKey } from "../../src/github/bot.ts";
import { expect, test } from "../support/sandbox.ts";
import { servicesFor } from "../support/services.ts";

function post(services, { number }, body = "Hello", how = "post") {
  return services.comments[how]({ repo: services.mirror, number }, "greeting", body);
}
const texts = (pull) => pull.comments.map(({ body }) => body.split("\n")[0]);

test.for(["github-actions[bot]", "own-app[bot]", "mia"])(
  "as %s, a later run finds the comment and edits it",
  async (login, { sandbox }) => {
    const pull = sandbox.openPull();
    const token = sandbox.forge.addToken(login).value;

    await post(servicesFor(sandbox, { token }), pull);
    await post(servicesFor(sandbox, { token }), pull, "Ignored");
    await post(servicesFor(sandbox, { token }), pull, "Hello", "upsert");
    await post(servicesFor(sandbox, { token }), pull, "Changed", "upsert");

    expect(texts(pull)).toEqual(["Changed"]);
    expect(sandbox.traffic.writes).toHaveLength(2);
  },
);

test.for(["before", "after"])(
  "posts once if GitHub fails %s storing",
  async (moment, { sandbox }) => {
    const pull = sandbox.openPull();
    sandbox.traffic.fail(/^POST/, { status: 502 }, { moment });

    const comment = await post(servicesFor(sandbox), pull);

    expect(pull.comments.map(({ id }) => id)).toEqual([comment.id]);
  },
);

test("of two runs that post at once, one comment stays", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const held = sandbox.traffic.hold(/^POST/);
  const slow = post(servicesFor(sandbox), pull, "Slow");
  const release = await held;
  await post(servicesFor(sandbox), pull, "Quick");
  release();

  expect((await slow).body).toContain("Quick");
  expect(texts(pull)).toEqual(["Quick"]);
});

test("trusts a key only as the last line of its own comment", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  sandbox.forge.addToken("other-app[bot]");
  pull.comment(withKey("By a person", "greeting"), "nora");
  pull.comment(withKey("By another App", "greeting"), "other-app[bot]");
  pull.comment(withKey(withKey("Echoed", "greeting"), "echo"), sandbox.forge.actionsBot);
  const services = servicesFor(sandbox);
  services.bot.learn("own-app[bot]");

  await post(services, pull);

  expect(texts(pull)).toEqual(["By a person", "By another App", "Echoed", "Hello"]);
});

test("cuts a text that is too long, and keeps its key outside the code block", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();

  await post(servicesFor(sandbox), pull, `\`\`\`\n${"line\n".repeat(20_000)}\`\`\``);

  expect(pull.comments[0].body).toMatch(/\n```\n\n\(The rest.*\n\n<!-- gitgitgadget greeting -->$/);
});
