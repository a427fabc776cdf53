/** The lab's files, which the build puts beside the command. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../core/errors.ts";
import { withFile } from "../host-files.ts";
import { makeFolder, writeOutput } from "../output-file.ts";

/** Contents by file name. */
export type Site = ReadonlyMap<string, Uint8Array>;

export const FRONT_PAGE = "index.html";

/** Every release's front page has this, by which an earlier copy of the lab is told from someone's own site. */
const OUR_TITLE = "<title>PDP-11 lab</title>";

export function readSite(folder = fileURLToPath(new URL("lab", import.meta.url))): Site {
  if (!existsSync(join(folder, FRONT_PAGE))) {
    throw new InputError('the lab has not been built; run "npm run build"', { file: folder });
  }
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}

/** Returns the path of the front page. */
export function writeSite(site: Site, folder: string): string {
  const page = join(folder, FRONT_PAGE);
  const holdsLab = existsSync(page) && withFile(page, () => readFileSync(page, "utf8")).includes(OUR_TITLE);
  const inTheWay = holdsLab ? undefined : [...site.keys()].find((name) => existsSync(join(folder, name)));
  if (inTheWay !== undefined) {
    const cure = `give the lab a folder of its own, such as ${join(folder, "lab")}`;
    throw new InputError(`this file is not the lab's, and would be replaced; ${cure}`, {
      file: join(folder, inTheWay),
    });
  }
  makeFolder(folder);
  for (const [name, content] of site) writeOutput(join(folder, name), content);
  return page;
}
