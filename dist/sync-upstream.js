import {
  job
} from "./part-GJTVBNBX.js";
import {
  runAction
} from "./part-3JEDYIXA.js";
import "./part-U6XSO6AR.js";
import "./part-ACGTOD5M.js";
import "./part-JYBQOBGR.js";
import "./part-YUZYR6PS.js";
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

// src/actions/sync-upstream.ts
await runAction(job);
