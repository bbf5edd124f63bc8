import {
  OperationalError
} from "./util-errors.js";

// src/mail/oauth/types.ts
var OAuthError = class extends OperationalError {
  constructor(message, isPermanent = true) {
    super(message);
    this.isPermanent = isPermanent;
  }
  isPermanent;
};

export {
  OAuthError
};
