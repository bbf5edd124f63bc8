import { Reviews } from "../../src/github/reviews.ts";
import { expect, test } from "../support/sandbox.ts";
import { servicesFor } from "../support/services.ts";

test.for(["before", "after"])(
  "submits a review once, and finds it, if GitHub fails %s storing",
  async (moment, { sandbox }) => {
    const pull = sandbox.openPull({ commits: 1 });
    const { bot, mirror } = servicesFor(sandbox);
    const reviews = new Reviews(bot, { repo: mirror, number: pull.number });
    const remark = { key: "remark", body: "Hot?", path: "recipe-1.txt", line: 1, side: "RIGHT" };
    sandbox.traffic.fail(/^POST/, { status: 502 }, { moment });

    await reviews.submit(pull.head, { key: "review", body: "Hello" }, [remark]);

    expect(pull.reviews).toHaveLength(1);
    expect((await reviews.findReview("review"))?.url).toContain(`review-${pull.reviews[0].id}`);
  },
);
