import {
  job
} from "./part-UXKTIF2E.js";
import "./part-XJSTBKT2.js";
import "./part-SJR7MRNG.js";
import "./part-PPHO64EM.js";
import {
  runAction
} from "./part-3JEDYIXA.js";
import "./part-U6XSO6AR.js";
import "./part-AKCCB4TW.js";
import "./part-5Z2L6AE5.js";
import "./part-AA2JGJGX.js";
import "./part-ITH5LZLN.js";
import "./part-ZUARKRDH.js";
import "./part-E6MWFAUK.js";
import "./part-HDAIGR2J.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/actions/mirror-mailing-list.ts
await runAction(job);
