import {
  job
} from "./part-TH7XOPNH.js";
import "./part-XJSTBKT2.js";
import "./part-4ES3ACKM.js";
import "./part-DD4AMP3Z.js";
import "./part-67WZIYJF.js";
import "./part-5Z2L6AE5.js";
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
export {
  job
};
