import {
  job
} from "./part-5ARYESZO.js";
import "./part-OPCGP5KV.js";
import "./part-PLO4SRDU.js";
import "./part-RZSYHRSY.js";
import "./part-NYZY56SC.js";
import "./part-22OJCC3Q.js";
import "./part-5Z2L6AE5.js";
import "./part-Q66OZLO5.js";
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
export {
  job
};
