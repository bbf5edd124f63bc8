import {
  job
} from "./part-SKRMPGTC.js";
import {
  runAction
} from "./part-TNJK23GH.js";
import "./part-U6XSO6AR.js";
import "./part-7FT4GFTL.js";
import "./part-JYBQOBGR.js";
import "./part-CARW6S7C.js";
import "./part-AA2JGJGX.js";
import "./part-ITH5LZLN.js";
import "./part-7UU7D3IF.js";
import "./part-PAA4L6U5.js";
import "./part-I3FCOHL5.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/actions/sync-upstream.ts
await runAction(job);
