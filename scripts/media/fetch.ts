/** `npm run media`: fills the media folder with real operating systems, DEC's diagnostics and Anza's earthquakes. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { Command } from "commander";
import { HOST_FILES } from "../../cli/host-files.ts";
import { complain, say } from "../../cli/messages.ts";
import { makeFolder, writeOutput } from "../../cli/output-file.ts";
import { Failure, InputError, UserError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import { unpack } from "../../formats/media/unpack.ts";
import { type Item, REPOSITORIES, type Repository } from "./sources.ts";

interface Flags {
  readonly from?: readonly string[];
  readonly mirror: string;
}

const LARGEST_FILE = 2 ** 26;
const PATIENCE_MILLISECONDS = 300_000;

const LICENCES = `None of these files is ours, and our licence does not cover them. The operating systems and diagnostics
belong to DEC's successors and to the owners of Unix: check that you may use them. The seismograms are from the
Anza network (AZ), as the USGS publishes them.`;

/** npm runs a script in the package's folder, wherever the user is. */
function usersPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? ".", path);
}

function isRight(bytes: Uint8Array | undefined, item: Item): boolean {
  return bytes !== undefined && createHash("sha256").update(bytes).digest("hex") === item.sha256;
}

/** A clone may be bare, or at another commit, or a mere copy of the files. */
function readFromClones(clones: readonly string[], { name, commit }: Repository, path: string): Uint8Array {
  for (const clone of clones) {
    const shown = spawnSync("git", ["-C", clone, "cat-file", "blob", `${commit}:${path}`], { maxBuffer: LARGEST_FILE });
    const bytes = shown.status === 0 ? shown.stdout : HOST_FILES.read(join(clone, path));
    if (bytes) return bytes;
  }
  throw new Failure(`no clone has ${path}; add --from with a clone of ${name}`);
}

async function download(mirror: string, { name, commit }: Repository, path: string): Promise<Uint8Array> {
  const address = `${mirror.replace(/\/$/, "")}/${name}/${commit}/${path}`;
  try {
    const response = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    const { message } = ((error as Error).cause ?? error) as Error;
    throw new Failure(`cannot get ${address} (${message}); try again, or clone ${name} and use --from`);
  }
}

/** Gets each published file once, however many items it holds. Returns how many items are still missing. */
async function fetchFrom(repository: Repository, folder: string, { from, mirror }: Flags): Promise<number> {
  const wanted = new Set(repository.items.filter((item) => !isRight(HOST_FILES.read(join(folder, item.name)), item)));
  for (const path of new Set([...wanted].map((item) => item.path))) {
    try {
      const published = from ? readFromClones(from, repository, path) : await download(mirror, repository, path);
      const files = unpack(path, published);
      for (const item of [...wanted].filter((item) => item.path === path)) {
        const file = files.find(({ bytes }) => isRight(bytes, item));
        if (!file) throw new Failure(`${path} is not the expected file; get it from commit ${repository.commit}`);
        makeFolder(dirname(join(folder, item.name)));
        writeOutput(join(folder, item.name), file.bytes);
        wanted.delete(item);
        say(`${item.name}, from ${repository.name}`);
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      complain(error.message);
    }
  }
  return wanted.size;
}

async function fillFolder(flags: Flags): Promise<void> {
  const folder = usersPath(process.env.PDP11_MEDIA || join(homedir(), ".cache", "pdp11", "media"));
  const stray = flags.from?.find((clone) => HOST_FILES.list(clone) === undefined);
  if (stray) throw new InputError("no such folder; give --from the folder of a clone", { file: stray });
  say(`${LICENCES}\n`);
  makeFolder(folder);
  let missing = 0;
  for (const repository of REPOSITORIES) missing += await fetchFrom(repository, folder, flags);
  const total = REPOSITORIES.flatMap(({ items }) => items).length;
  if (missing > 0) throw new Failure(`${folder} still lacks ${missing} of its ${counted(total, "file")}`);
  say(`All ${counted(total, "file")} are in ${folder}, and their hashes are right`);
}

const command = new Command("npm run media --")
  .description("Fill PDP11_MEDIA (by default ~/.cache/pdp11/media) from public repositories, and check every hash")
  .option(
    "--from <clone...>",
    "take the files from these local clones, and download nothing",
    (clone, clones: string[] = []) => [...clones, usersPath(clone)],
  )
  .option("--mirror <url>", "where OWNER/NAME/COMMIT/PATH is served", "https://raw.githubusercontent.com")
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));

try {
  await fillFolder(command.parse().opts<Flags>());
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  complain(error.message);
  process.exitCode = error.exitCode;
}
