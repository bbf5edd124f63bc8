import {
  job
} from "./part-X5WZFLRZ.js";
import {
  runAction
} from "./part-NLLZMGL6.js";
import "./part-U6XSO6AR.js";
import "./part-KW3R6UKR.js";
import "./part-JYBQOBGR.js";
import "./part-LNVU5OIH.js";
import "./part-AA2JGJGX.js";
import "./part-ITH5LZLN.js";
import "./part-GDTQQI6O.js";
import "./part-I4X2MCXK.js";
import "./part-OATXGQWP.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/actions/sync-upstream.ts
await runAction(job);
