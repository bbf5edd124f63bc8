import { expect, test } from "vitest";
import { audienceOf, isSentByList } from "../../../src/archive/imap/audience.ts";
import { readHeaders } from "../../../src/mail/incoming/headers.ts";

const [DEV, GUI] = ["dev@lists.example.org", "gui@lists.example.org"];
const TO_BOT = "To: bot@example.org";
const VIA_DEV = `List-Id: <dev.lists.example.org>\nList-Post: <mailto:${DEV}>`;
const headersOf = (text) => readHeaders(Buffer.from(`${text}\nFrom: rae@example.net\n\n`));
const audience = (text) =>
  audienceOf(headersOf(text.includes("From:") ? `${text}\n\n` : text), [DEV, GUI]);

test.each([
  [`To: ${DEV}\n${VIA_DEV}`, DEV, false],
  [`${TO_BOT}\nCc: "Doe, J" <j@example.org>,\n Dev <DEV@lists.example.org>`, DEV, true],
  [`To: Lists: ${GUI};`, GUI, true],
  [`To: ${DEV}, ${GUI}\nList-Post: <mailto:${GUI}>`, GUI, false],
  [`To: alias@example.org\n${VIA_DEV}\nReturn-Path: <dev-bounces@lists.example.org>`, DEV, false],
  [`From: dev-owner@lists.example.org\nTo: ${DEV}\n${VIA_DEV}`, DEV, false],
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
])("private: %j", (text) => {
  expect(audience(text)).toEqual({ kind: "private" });
});

test.each([
  [`From: dev-bounces@lists.example.org\n${TO_BOT}`, DEV],
  [`From: gui+owner@lists.example.org\n${TO_BOT}\nList-Post: <mailto:${GUI}>`, GUI],
  [`From: MAILER-DAEMON@example.org\nTo: ${DEV}`, undefined],
  [`${TO_BOT}\nContent-Type: multipart/report; report-type=delivery-status`, undefined],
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
  expect(isSentByList(headersOf(text), DEV)).toBe(expected);
});
