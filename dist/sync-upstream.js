import {
  job
} from "./part-P7NKLMY2.js";
import {
  runAction
} from "./part-YMQIIOER.js";
import "./part-U6XSO6AR.js";
import "./part-NHI3JTOG.js";
import "./part-JYBQOBGR.js";
import "./part-4L63GWVL.js";
import "./part-AA2JGJGX.js";
import "./part-ITH5LZLN.js";
import "./part-PHKJOYUS.js";
import "./part-YIJX5JK2.js";
import "./part-ZIQPDUS2.js";
import "./part-MCXAD3KY.js";
import "./part-7NMX7XXE.js";
import "./part-K473SCXG.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/actions/sync-upstream.ts
await runAction(job);
