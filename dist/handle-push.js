import {
  runAction
} from "./part-NLLZMGL6.js";
import "./part-U6XSO6AR.js";
import {
  job
} from "./part-YOA3JEAW.js";
import "./part-KW3R6UKR.js";
import "./part-JYBQOBGR.js";
import "./part-IJKVMT6P.js";
import "./part-MRV7ZCEO.js";
import "./part-7YHUGF77.js";
import "./part-LNVU5OIH.js";
import "./part-AA2JGJGX.js";
import "./part-DSTUVACT.js";
import "./part-UAHVXBAF.js";
import "./part-CIHIKGWT.js";
import "./part-7JHTMNOF.js";
import "./part-ITH5LZLN.js";
import "./part-GDTQQI6O.js";
import "./part-I4X2MCXK.js";
import "./part-OATXGQWP.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/actions/handle-push.ts
await runAction(job, "pr-url");
