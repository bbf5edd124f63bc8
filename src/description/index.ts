export { type Description, descriptionHash, parseCcList, parseDescription } from "./description.ts";
export { isMessageId } from "./fields.ts";
export { addCc, readTemplate, TEMPLATE_PATHS } from "./pull.ts";
export { type ExpandReferences, withReferences } from "./references.ts";
export { markdownToText } from "./text.ts";
