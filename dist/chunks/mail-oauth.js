// src/mail/oauth/index.ts
var adviseOnRefusedToken = (userInput) => `A maintainer needs to check that the OAuth token is for the account in \`${userInput}\`, that it has the scope for this protocol, and that the account may use the protocol.`;
function oauthLoginOf(context) {
  const { oauth = {}, oauthSession } = context.settings;
  if (!Object.values(oauth).some(Boolean)) return void 0;
  let tokens;
  return async () => {
    const { AccessTokens } = await import("./mail-oauth-access-tokens.lazy.js");
    return tokens ??= new AccessTokens(oauth, context.report, oauthSession);
  };
}

export {
  adviseOnRefusedToken,
  oauthLoginOf
};
