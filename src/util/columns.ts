import { eastAsianWidth } from "get-east-asian-width";

const INVISIBLE = /[\p{Mn}\p{Me}\p{Cf}]/u;

/** Returns the width of text in terminal columns, counted for each character as git does. */
export function columns(text: string): number {
  if (/^[\0-~]*$/.test(text)) return text.length;
  let width = 0;
  for (const character of text) {
    if (!INVISIBLE.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}
