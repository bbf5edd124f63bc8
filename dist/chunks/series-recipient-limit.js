import {
  code
} from "./github-bot.js";

// src/series/recipient-limit.ts
var MAX_CC_FROM_REPLIERS = 50;
var replierCcLimit = ({ mail }) => Math.min(MAX_CC_FROM_REPLIERS, Math.floor(mail["max-recipients"] / 2));
function describeTooManyRecipients(config, mails) {
  const limit = config.mail["max-recipients"];
  const addresses = mails.flatMap(({ recipients }) => recipients);
  const { size } = new Set(addresses.map((address) => address.toLowerCase()));
  if (size <= limit) return void 0;
  return `This would go to ${size} recipients, and the limit is ${limit} (${code("mail.max-recipients")}).`;
}

export {
  replierCcLimit,
  describeTooManyRecipients
};
