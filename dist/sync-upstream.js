import {
  job
} from "./part-PMOSNOZI.js";
import {
  runAction
} from "./part-NPBQQ3MK.js";
import "./part-U6XSO6AR.js";
import "./part-JVLDLRW6.js";
import "./part-JYBQOBGR.js";
import "./part-GB3H6EOK.js";
import "./part-AA2JGJGX.js";
import "./part-ITH5LZLN.js";
import "./part-SQOT5C4B.js";
import "./part-ES2IVJSS.js";
import "./part-FKBFPS4A.js";
import "./part-R4JOO4C5.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/actions/sync-upstream.ts
await runAction(job);
