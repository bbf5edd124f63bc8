import {
  job
} from "./part-XNE2TOEA.js";
import {
  runAction
} from "./part-HJVONIMQ.js";
import "./part-U6XSO6AR.js";
import "./part-FRJBDZ5S.js";
import "./part-JYBQOBGR.js";
import "./part-DSTUVACT.js";
import "./part-T5JRRX3O.js";
import "./part-SAXLKSMW.js";
import "./part-7JHTMNOF.js";
import "./part-ITH5LZLN.js";
import "./part-N4GN7D35.js";
import "./part-Z3A2GF6F.js";
import "./part-HDAIGR2J.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/actions/update-prs.ts
await runAction(job);
