/** What is to be run. The same setup always gives the same run. */
export interface Setup {
  /** `path` is that of a description, a scenario, or a disk or tape image. */
  readonly kind: "system" | "scenario" | "image";
  readonly path: string;
  /** The user's files and edits, which hide the bundled files of the same path, such as "drivers/dti/dtswap.mac". */
  readonly files: Readonly<Record<string, string | Uint8Array>>;
  readonly programs?: readonly string[];
  readonly replay?: readonly string[];
  /** As `--fault` takes them. */
  readonly faults?: readonly string[];
}

/** By its description's path, and not its name, so that edits can take the place of its source. */
export function readySetup(name: string): Setup {
  return { kind: "system", path: `images/${name}.toml`, files: {} };
}
