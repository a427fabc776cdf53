/** From the name of a system or an image, and what is to be attached and set, to a description. */
import { InputError } from "../core/errors.ts";
import type { FileSource } from "../core/files.ts";
import type { Medium } from "../core/media.ts";
import type { Locator } from "../core/settings.ts";
import { type DescriptionSource, type Overrides, overrideSource } from "./description.ts";
import { boardsForUnits, describeImage } from "./media/image-system.ts";
import { namesDescription, readDescription } from "./ready-systems.ts";

export interface Image {
  readonly medium: Medium;
  readonly notes: readonly string[];
}

export interface TargetOptions<Opened extends Image> {
  readonly files: FileSource;
  /** More media, as pairs of a unit and a path. */
  readonly attach: readonly (readonly [string, string])[];
  /** Units that need a controller, though nothing is attached to them. */
  readonly spareUnits?: readonly string[];
  readonly overrides: Overrides;
  /** Where the overrides and the attachments were written. */
  readonly locate: { readonly set: Locator; readonly attach: Locator };
  open(path: string, unit?: string): Opened;
}

export interface DescribedTarget<Opened> {
  readonly source: DescriptionSource;
  /** By unit. */
  readonly images: ReadonlyMap<string, Opened>;
  readonly notes: readonly string[];
}

/** Opens the images as it goes, since the drives depend on them. */
export function describeTarget<Opened extends Image>(
  what: string,
  { files, attach, spareUnits = [], overrides, locate, open }: TargetOptions<Opened>,
): DescribedTarget<Opened> {
  const images = new Map<string, Opened>();
  const notes: string[] = [];
  let source: DescriptionSource;
  if (namesDescription(what)) {
    source = readDescription(what, files);
  } else {
    const image = open(what);
    const found = describeImage(what, image.medium, overrides);
    images.set(found.unit, image);
    notes.push(...image.notes, ...found.notes);
    source = { file: what, table: found.table, locate: () => ({ file: what }) };
  }

  for (const [name, path] of attach) {
    const unit = name.toLowerCase().replace(/:$/, "");
    if (images.has(unit))
      throw new InputError(`${unit} already has an image; choose another unit`, locate.attach([name]));
    const image = open(path, unit);
    images.set(unit, image);
    notes.push(...image.notes);
  }
  const controllers = Object.entries(boardsForUnits([...images.keys(), ...spareUnits]));
  const added = Object.fromEntries(controllers.filter(([name]) => !(name in source.table)));
  return {
    source: overrideSource({ ...source, table: { ...source.table, ...added } }, overrides, locate.set),
    images,
    notes,
  };
}
