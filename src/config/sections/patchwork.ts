import { line, section, webUrl } from "../fields.ts";

export const patchworkSchema = section({
  url: webUrl.describe("The URL of the Patchwork site, such as `https://patchwork.ozlabs.org`."),
  project: line.describe("The project's name in Patchwork's URLs, as in `/project/NAME/`."),
});
