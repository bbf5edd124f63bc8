// src/series/subject.ts
var PREFIX = /^(?:\[[^[\]]*\] ?){0,20}?\[[^[\]]*\bPATCH\b[^[\]]*\](?:\[[^[\]]*\])*/;
var prefixOf = (subject) => PREFIX.exec(subject)?.[0] ?? "";
var withoutPrefix = (subject) => subject.slice(prefixOf(subject).length).trim();
var isRfc = (subject) => /(?:[[ ]|PATCH\/)RFC(?:[\] ]|\/PATCH)/i.test(prefixOf(subject));

export {
  withoutPrefix,
  isRfc
};
