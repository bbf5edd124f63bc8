// src/util/columns.ts
import { eastAsianWidth } from "../vendor/get-east-asian-width.js";
var INVISIBLE = /[\p{Mn}\p{Me}\p{Cf}]/u;
function columns(text) {
  if (/^[\0-~]*$/.test(text)) return text.length;
  let width = 0;
  for (const character of text) {
    if (!INVISIBLE.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

export {
  columns
};
