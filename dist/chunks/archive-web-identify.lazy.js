import {
  askForMessageId,
  detectArchiveType
} from "./archive-web-identify.js";
import "./archive-hyperkitty-api.js";
import "./archive-pipermail-volumes.js";
import "./archive-web-mbox.js";
import "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import "./archive-kinds.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./util-limits.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";
export {
  askForMessageId,
  detectArchiveType
};
