import {
  job
} from "./part-D7RMFUQ3.js";
import "./part-XJSTBKT2.js";
import "./part-BZNQU4UV.js";
import "./part-ZTZ2HEEO.js";
import "./part-22OJCC3Q.js";
import "./part-5Z2L6AE5.js";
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
export {
  job
};
