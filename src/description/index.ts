export { type Description, descriptionHash, parseDescription } from "./description.ts";
export { addCc, readTemplate } from "./pull.ts";
export { markdownToText } from "./text.ts";
