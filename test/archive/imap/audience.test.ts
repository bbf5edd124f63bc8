import { expect, test } from "vitest";
import { audienceOf, isSentByList } from "../../../src/archive/imap/audience.ts";
import { readHeaders } from "../../../src/mail/incoming/headers.ts";

const [DEV, GUI] = ["dev@lists.example.org", "gui@lists.example.org"];
const ALIAS = "tea-dev@example.org";
const OWNER = {
  lists: [{ address: DEV, aliases: [ALIAS] }, { address: GUI }],
  sender: "Bot@example.org",
};
const TO_BOT = "To: bot@example.org";
const VIA_DEV = `List-Id: <dev.lists.example.org>\nList-Post: <mailto:${DEV}>`;
const headersOf = (text) => readHeaders(Buffer.from(`${text}\nFrom: rae@example.net\n\n`));
const audience = (text) =>
  audienceOf(headersOf(text.includes("From:") ? `${text}\n\n` : text), OWNER);

test.each([
  [`To: ${DEV}\n${VIA_DEV}`, DEV, false],
  [`${TO_BOT}\nCc: "Doe, J" <j@example.org>,\n Dev <DEV@lists.example.org>`, DEV, true],
  [`To: Lists: ${GUI};`, GUI, true],
  [`To: ${DEV}, ${GUI}\nList-Post: <mailto:${GUI}>`, GUI, false],
  [`To: alias@example.org\n${VIA_DEV}\nReturn-Path: <dev-bounces@lists.example.org>`, DEV, false],
  [`From: dev-owner@lists.example.org\nTo: ${DEV}\n${VIA_DEV}`, DEV, false],
  [`To: ${ALIAS}\nList-Id: <tea-dev.example.org>\nList-Post: <mailto:${ALIAS}>`, DEV, false],
  [`${TO_BOT}\nCc: ${ALIAS}`, DEV, true],
  [`To: ada@example.org\n${VIA_DEV}`, DEV, false],
  ...[
    "dev-bounces+bot=example.org@lists.example.org",
    "dev+bounces-12-bot=example.org@lists.example.org",
    "dev+bncBCX3@lists.example.org",
    "bounce+1+2@lists.example.org",
    "SRS0=ab=cd=lists.example.org=dev-bounces@example.com",
  ].map((envelope) => [`${TO_BOT}\n${VIA_DEV}\nReturn-Path: <${envelope}>`, DEV, false]),
])("public: %j", (text, list, isDirect) => {
  expect(audience(text)).toEqual({ kind: "public", list, isDirect });
});

test.each([
  TO_BOT,
  `To: "${DEV}" <bot@example.org>`,
  `To: ${DEV} <bot@example.org>`,
  `To: bot@example.org (${DEV})`,
  `To: x${DEV}, ${DEV}.example.com, dev-owner@lists.example.org`,
  `${TO_BOT}\nReply-To: ${DEV}\nBcc: ${DEV}\nSubject: [Dev] Re: ${DEV}`,
  `From: Rae via Dev <${DEV}>\n${TO_BOT}`,
  `${TO_BOT}\nList-Id: <dev.lists.example.org>`,
  `${TO_BOT}\n${VIA_DEV}\nReturn-Path: <rae@example.net>`,
  `${TO_BOT}\n${VIA_DEV}\nReturn-Path: <rae@lists.example.org>`,
  "To: security@lists.example.org\nList-Id: <security.lists.example.org>\nList-Post: <mailto:security@lists.example.org>",
  `${TO_BOT}\n\nTo: ${DEV}`,
  `${TO_BOT}\n${VIA_DEV}`,
  `To: undisclosed-recipients:;\n${VIA_DEV}`,
  ...[
    "",
    "dev-rae@lists.example.org",
    "dev-security-bounces@lists.example.org",
    "webdev-bounces@lists.example.org",
    "dev-bounces@lists.example.org.example.com",
  ].map((envelope) => `${TO_BOT}\n${VIA_DEV}\nReturn-Path: <${envelope}>`),
])("private: %j", (text) => {
  expect(audience(text)).toEqual({ kind: "private" });
});

test.each([
  [`From: dev-bounces@lists.example.org\n${TO_BOT}`, DEV],
  [`From: gui+owner@lists.example.org\n${TO_BOT}\nList-Post: <mailto:${GUI}>`, GUI],
  [`From: MAILER-DAEMON@example.org\nTo: ${DEV}`, undefined],
  [`${TO_BOT}\nContent-Type: multipart/report; report-type=delivery-status`, undefined],
  [`From: tea-dev-bounces@example.org\n${TO_BOT}`, DEV],
])("a notice: %j", (text, list) => {
  expect(audience(text)).toEqual({ kind: "notice", list });
});

const ENVELOPE = "Return-Path: <dev-bounces@lists.example.org>";
const RESULTS = "Authentication-Results: mx.example.org;";
test.each([
  [ENVELOPE, true],
  ["Return-Path: <rae@example.net>", false],
  [TO_BOT, false],
  [`${ENVELOPE}\n${RESULTS} spf=pass smtp.mailfrom=dev-bounces@lists.example.org`, true],
  [
    `${ENVELOPE}\n${RESULTS} dkim=pass header.d=example.net; spf=fail smtp.mailfrom=lists.example.org`,
    false,
  ],
  [`${ENVELOPE}\n${RESULTS} spf=none\n${RESULTS} dkim=pass header.d=lists.example.org`, false],
])("sent by the list: %j", (text, expected) => {
  expect(isSentByList(headersOf(text), { address: DEV })).toBe(expected);
});
