import {
  endpointUrl,
  isOutage,
  postForm,
  reasonIn
} from "./mail-oauth-endpoint.js";
import {
  OAuthError
} from "./mail-oauth-types.js";
import {
  retry
} from "./util-retry.js";
import {
  oneLine,
  truncate
} from "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import {
  HOUR,
  MINUTE,
  SECOND
} from "./util-time.js";

// src/mail/oauth/access-tokens.ts
var RENEW_BEFORE = 5 * MINUTE;
var EXCHANGE_SCOPE = "https://outlook.office365.com/.default";
var emptyInput = (names) => new OAuthError(
  `The input ${names} is empty, so the OAuth login cannot work. A maintainer needs to set its secret, or remove all \`oauth-*\` secrets.`
);
var AccessTokens = class {
  /** Throws an `OAuthError` if an input is missing or invalid. */
  constructor({ tokenUrl, clientId, clientSecret, refreshToken }, report, session = {}) {
    this.report = report;
    this.session = session;
    if (!tokenUrl) throw emptyInput("`oauth-token-url`");
    if (!clientId) throw emptyInput("`oauth-client-id`");
    if (!refreshToken && !clientSecret) {
      throw emptyInput("`oauth-refresh-token` (or, for client credentials, `oauth-client-secret`)");
    }
    this.#url = endpointUrl(tokenUrl, "The input `oauth-token-url`");
    this.#client = { client_id: clientId, client_secret: clientSecret?.trim() };
    this.#refreshToken = refreshToken?.trim();
    this.#hide(this.#client.client_secret);
    this.#hide(this.#refreshToken);
  }
  report;
  session;
  #url;
  #client;
  #refreshToken;
  /** False if there is no token yet, or if it ends soon. A session that uses it should then end. */
  get isFresh() {
    return Date.now() < (this.session.accessToken?.renewAt ?? 0);
  }
  /** Returns a fresh token for logging in as `user`. */
  async get(user) {
    if (!this.session.accessToken || !this.isFresh) {
      const shouldRetry = (error) => error instanceof OAuthError && !error.isPermanent;
      this.session.accessToken = await retry(() => this.#request(), {
        attempts: 2,
        shouldRetry,
        delay: () => SECOND
      });
    }
    const { value } = this.session.accessToken;
    this.#hide(value);
    const xoauth2 = Buffer.from(`user=${user}auth=Bearer ${value}`).toString("base64");
    this.report.hideEverywhere(xoauth2);
    return { value, xoauth2 };
  }
  /** Drops the token, because a server no longer accepts it. */
  discard() {
    this.session.accessToken = void 0;
  }
  /** Masks the secrets in a server's words. Do this first: a secret that was cut is not found. */
  mask(text) {
    return this.report.explain(text);
  }
  async #request() {
    const isMicrosoft = this.#url.pathname.endsWith("/oauth2/v2.0/token");
    const refreshToken = this.session.refreshToken ?? this.#refreshToken;
    this.#hide(refreshToken);
    const grant = refreshToken ? { grant_type: "refresh_token", refresh_token: refreshToken } : { grant_type: "client_credentials", scope: isMicrosoft ? EXCHANGE_SCOPE : void 0 };
    const askedAt = Date.now();
    const answer = await postForm(this.#url, { ...grant, ...this.#client });
    const { access_token: value, refresh_token: rotated, expires_in: seconds } = answer.fields;
    this.#hide(value);
    this.#hide(rotated);
    if (answer.status !== 200 || !value) throw this.#explain(answer);
    if (rotated && refreshToken) this.session.refreshToken = rotated;
    const lifetime = Number(seconds) >= 0 ? Number(seconds) * SECOND : HOUR;
    return { value, renewAt: askedAt + Math.max(lifetime - RENEW_BEFORE, lifetime / 2) };
  }
  #hide(secret) {
    if (!secret) return;
    const inForm = new URLSearchParams({ "": secret }).toString().slice(1);
    for (const form of [secret, inForm, Buffer.from(secret).toString("base64")]) {
      this.report.hideEverywhere(form);
    }
  }
  #explain(answer) {
    const said = truncate(oneLine(this.mask(reasonIn(answer))), 300).replace(/\.$/, "");
    const { error } = answer.fields;
    if (isOutage(answer)) {
      return new OAuthError(`The OAuth server has a problem (${said}). Try again later.`, false);
    }
    if (this.#refreshToken && (error === "invalid_grant" || error === "interaction_required")) {
      return new OAuthError(
        `The OAuth refresh token has expired or was revoked (${said}). A maintainer needs to get a new one with \`gitgitgadget oauth\`, and store it in the secret behind \`oauth-refresh-token\`.`
      );
    }
    if (error === "invalid_client" || error === "unauthorized_client") {
      return new OAuthError(
        `The OAuth server does not accept the app (${said}). Its client secret may have expired. A maintainer needs to check the secrets behind \`oauth-client-id\` and \`oauth-client-secret\`.`
      );
    }
    return new OAuthError(
      `The OAuth server gave no access token (${said}). A maintainer needs to check \`oauth-token-url\` and the other \`oauth-*\` inputs.`
    );
  }
};
export {
  AccessTokens
};
