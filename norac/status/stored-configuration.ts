/** The configuration as the console changes it: a file, with what the flags have set on top. */
import { stringify } from "smol-toml";
import { InputError } from "../../core/errors.ts";
import { decodeText, encodeText } from "../../core/text.ts";
import { isTable, readToml } from "../../core/toml.ts";
import { type DescriptionSource, type Overrides, overrideSource } from "../../machine/description.ts";
import { type Configuration, checkConfiguration, VERSION } from "../configuration.ts";
import { editToml } from "./edit-toml.ts";

/** A thousand times what 32 ports need. */
const LARGEST_FILE = 2 ** 22;

export interface ConfigurationFile {
  readonly name: string;
  /** Undefined if there is no such file yet. */
  readonly bytes: Uint8Array | undefined;
  /** Absent if the configuration is not kept. */
  save?(text: string): void;
}

export class StoredConfiguration {
  current: Configuration;
  private text: string;

  /** @param overrides By dotted key. */
  constructor(
    private readonly file: ConfigurationFile,
    private overrides: Overrides = {},
  ) {
    const { name, bytes } = file;
    if (bytes && bytes.length > LARGEST_FILE)
      throw new InputError("a configuration is limited to 4 MB; check the name", { file: name });
    this.text = bytes ? decodeText(bytes).replaceAll("\u00a0", " ") : `version = ${VERSION}\n`;
    this.current = checkConfiguration(this.sourceOf(this.text, overrides));
  }

  /** As TOML, with the flags' settings in it. */
  get shown(): string {
    return stringify(this.sourceOf(this.text, this.overrides).table).trim();
  }

  /**
   * Sets a key or, with no value, takes it out. Nothing changes unless all of it can. Gives the file that now holds the
   * change, if one does.
   * @param prepare Checks the result, and gives the function that puts it into effect.
   */
  change(key: string, value: unknown, prepare: (configuration: Configuration) => () => void): string | undefined {
    const path = key.split(".");
    if (!path.every((name) => /^[A-Za-z0-9][\w-]*$/.test(name)))
      throw new InputError(`"${key}" is not a key; write it like port.NRA0.delay`);
    if (value === undefined && !this.has(path)) throw new InputError(`${key} is not set; "show" lists what is`);

    // A port or link that only the flags have made lasts for this run, and so do changes to it.
    const owner = path.slice(0, 2).join(".");
    const isFromFlags = `${owner}.digitizer` in this.overrides || `${owner}.kind` in this.overrides;
    const others = Object.entries(this.overrides).filter(([other]) => !`${other}.`.startsWith(`${key}.`));
    const overrides = Object.fromEntries(isFromFlags && value !== undefined ? [...others, [key, value]] : others);
    const text = isFromFlags ? this.text : editToml(this.text, path, value);

    const configuration = checkConfiguration({ ...this.sourceOf(text, overrides), locate: () => undefined });
    const takeEffect = prepare(configuration);
    if (!isFromFlags) this.file.save?.(text);
    takeEffect();
    this.text = text;
    this.overrides = overrides;
    this.current = configuration;
    return isFromFlags || !this.file.save ? undefined : this.file.name;
  }

  private has(path: readonly string[]): boolean {
    const { table } = this.sourceOf(this.text, this.overrides);
    const inside = (outer: unknown, name: string): unknown =>
      isTable(outer) && Object.hasOwn(outer, name) ? outer[name] : undefined;
    return path.reduce(inside, table) !== undefined;
  }

  private sourceOf(text: string, overrides: Overrides): DescriptionSource {
    const { name } = this.file;
    return overrideSource({ file: name, ...readToml(name, encodeText(text)) }, overrides, () => undefined);
  }
}
