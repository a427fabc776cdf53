/** Picks files by name, with DEC's wildcards: `[11,*]DK%RV.*;2`. */
import { InputError } from "../../core/errors.ts";
import { nearest } from "../../core/suggest.ts";
import type { Volume, VolumeFile } from "./volume.ts";

/** A device's name may lead, and is ignored. */
const PATTERN = /^(?:[A-Z]{2,3}\d*:)?(?<directory>\[[^\]]*\])?(?<name>[^;[\]]*)(?:;(?<version>\*|[0-7]+))?$/;

export function hasWildcards(pattern: string): boolean {
  return /[*%?]|\]$/.test(pattern);
}

/** The files that match any pattern, in the volume's order. Without a version, only the latest of each matches. */
export function selectFiles(volume: Volume, patterns: readonly string[], file: string): VolumeFile[] {
  const { files } = volume;
  const chosen = new Set<VolumeFile>();
  for (const pattern of patterns) {
    const matching = filesMatching(files, pattern);
    if (matching.length === 0) {
      const guess = nearest(
        pattern.replace(/^.*[\]:]|;.*$/g, ""),
        files.map(({ name }) => name),
      );
      const cure = guess && !hasWildcards(pattern) ? `did you mean ${guess}?` : '"pdp11 disk list" shows what is there';
      throw new InputError(`no file matches "${pattern}"; ${cure}`, { file });
    }
    for (const match of matching) chosen.add(match);
  }
  return files.filter((candidate) => chosen.has(candidate));
}

function filesMatching(files: readonly VolumeFile[], pattern: string): VolumeFile[] {
  const fields = PATTERN.exec(pattern.trim().toUpperCase())?.groups;
  if (!fields) throw new InputError(`"${pattern}" is not a file's name; write it like HI.MAC or [11,10]*.MAC;1`);
  const directory = fields.directory?.replace(/\b0+(?=\d)/g, "") ?? "*";
  const name = fields.name || "*";
  const named = files.filter(
    (file) => matches(directory, file.directory ?? "") && (matches(name, file.name) || matches(name, `${file.name}.`)),
  );
  if (fields.version === "*") return named;
  const version = Number.parseInt(fields.version ?? "0", 8);
  return version === 0 ? latestVersions(named) : named.filter((file) => file.version === version);
}

function latestVersions(files: readonly VolumeFile[]): VolumeFile[] {
  const latest = new Map<string, VolumeFile>();
  for (const file of files) {
    const key = `${file.directory}${file.name}`;
    if ((file.version ?? 0) > (latest.get(key)?.version ?? -1)) latest.set(key, file);
  }
  return [...latest.values()];
}

/** "*" stands for any characters, and "%" or "?" for one. Only the last "*" is ever retried, so this is quick. */
function matches(pattern: string, text: string): boolean {
  let [wanted, star, resume] = [0, -1, 0];
  for (let at = 0; at < text.length; ) {
    if (pattern[wanted] === "*") [star, resume] = [wanted++, at];
    else if ([text[at], "%", "?"].includes(pattern[wanted])) [wanted, at] = [wanted + 1, at + 1];
    else if (star >= 0) [wanted, at] = [star + 1, ++resume];
    else return false;
  }
  return /^\**$/.test(pattern.slice(wanted));
}
