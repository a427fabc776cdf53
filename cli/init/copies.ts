/** Copies of what is bundled with the command. */
import { InputError } from "../../core/errors.ts";
import { joinPath, readRequired } from "../../core/files.ts";
import { suggest } from "../../core/suggest.ts";
import { decodeText } from "../../core/text.ts";
import { BUNDLED_FILES, BUNDLED_ROOT } from "../../machine/bundled.ts";
import { READY_SYSTEMS } from "../../machine/ready-systems.ts";

export interface Starter {
  /** The text of each, by its path in the new folder. */
  readonly files: ReadonlyMap<string, string>;
  /** Commands, each with what it is for. */
  readonly nextSteps: readonly (readonly [string, string])[];
}

function bundledText(path: string): string {
  return decodeText(readRequired(BUNDLED_FILES, `${BUNDLED_ROOT}/${path}`));
}

/** Every file below a bundled folder, by its path from there. */
export function bundledFolder(folder: string): Map<string, string> {
  const names = BUNDLED_FILES.list(`${BUNDLED_ROOT}/${folder}`) ?? [];
  return new Map(
    names.flatMap((name): [string, string][] => {
      const inside = [...bundledFolder(`${folder}/${name}`)];
      return inside.length > 0
        ? inside.map(([path, text]) => [`${name}/${path}`, text])
        : [[name, bundledText(`${folder}/${name}`)]];
    }),
  );
}

/** The description, and under drivers/ each folder of source that it or that source refers to. */
export function copyOfSystem(written: string, folder: string): Starter {
  const system = written.toLowerCase();
  if (!READY_SYSTEMS.includes(system)) {
    throw new InputError(`there is no ready system "${written}"; ${suggest(written, READY_SYSTEMS)}`, {
      file: "--from",
    });
  }
  const description = bundledText(`images/${system}.toml`);
  const files = new Map([[`${system}.toml`, description.replaceAll('"../drivers/', '"drivers/')]]);
  const wanted = new Set([...description.matchAll(/"\.\.\/drivers\/([\w-]+)/g)].map(([, name]) => name));
  for (const name of wanted) {
    for (const [path, text] of bundledFolder(`drivers/${name}`)) {
      // The notes on a folder are part of our manual, and link into it.
      if (path.endsWith(".md")) continue;
      files.set(`drivers/${name}/${path}`, text);
      for (const [, other] of text.matchAll(/^[^;\n]*\.(?:INCLUDE|LIBRARY)\s+.(?:\.\.\/)+([\w-]+)\//gim))
        wanted.add(other);
    }
  }

  const copy = joinPath(folder, `${system}.toml`);
  const nextSteps: Starter["nextSteps"] =
    wanted.size > 0
      ? [
          [`pdp11 boot ${copy}`, "assemble the copy, with your changes, and run it"],
          [`pdp11 explain ${copy}`, "follow an interrupt through it"],
        ]
      : [[`pdp11 run FILE --system ${copy}`, "run a program on the copy"]];
  return { files, nextSteps };
}
