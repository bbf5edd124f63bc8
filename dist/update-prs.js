import {
  job
} from "./part-AOBWE6CL.js";
import {
  runAction
} from "./part-YMQIIOER.js";
import "./part-U6XSO6AR.js";
import "./part-LB4RJQR3.js";
import "./part-JYBQOBGR.js";
import "./part-A2TPFC63.js";
import "./part-BCXHBJ2U.js";
import "./part-NWFSSRXZ.js";
import "./part-UQXC5YAK.js";
import "./part-ITH5LZLN.js";
import "./part-PHKJOYUS.js";
import "./part-YIJX5JK2.js";
import "./part-ZIQPDUS2.js";
import "./part-MCXAD3KY.js";
import "./part-7NMX7XXE.js";
import "./part-K473SCXG.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/actions/update-prs.ts
await runAction(job);
