/**
 * The permission that each route needs, after GitHub's "Permissions required for GitHub Apps". The
 * first pattern that matches holds, and a route that none matches fails the test.
 */
const SCOPES: [RegExp, ...string[]][] = [
  [
    /^GET (\/user(\/{account_id})?|\/users\/[^/]+|\/rate_limit|\/repos\/{owner}\/{repo}|.*\/permission)$/,
  ],
  // These are called as an App, and not with the workflow's token.
  [/\/installations?(\/|$)/],
  [/\/actions\/(workflows|runs)/, "actions"],
  [/\/check-(runs|suites)$/, "checks"],
  [/\/status(es)?(\/{sha})?$/, "statuses"],
  [/\/issues\/comments\/{comment_id}\/reactions$|\/issues$/, "issues"],
  // Adding a label that the repository lacks creates it.
  [/^POST .*\/labels$/, "issues", "pull-requests"],
  [/\/(pulls|issues)(\/|$)/, "pull-requests"],
  [/\/(contents|git|commits|compare|activity|branches|tags)(\/|$)/, "contents"],
];

/** The least that a job needs to call these routes, and to push. */
export function neededFor(routes: Iterable<string>): Record<string, string> {
  const needed = { contents: "write" };
  for (const route of routes) {
    const [pattern, ...scopes] = SCOPES.find(([candidate]) => candidate.test(route)) ?? [];
    if (!pattern) throw new Error(`Look up which permission ${route} needs, and add it here.`);
    for (const scope of scopes) {
      needed[scope] = route.startsWith("GET ") ? (needed[scope] ?? "read") : "write";
    }
  }
  return needed;
}
