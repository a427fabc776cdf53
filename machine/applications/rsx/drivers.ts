/** Finds the drivers and tasks among some modules, by the globals that RSX-11M has them define. */
import { decodeText } from "../../../core/text.ts";
import type { ObjectModule } from "../../../macro11/objects/module.ts";

export interface Driver {
  /** Two capital letters. */
  readonly name: string;
  readonly file: string;
  /** The handlers for its vector and for the one after, as far as it has them. */
  readonly handlers: readonly string[];
  /** Some module holds its control blocks, from `$xxDAT`. */
  readonly hasTables: boolean;
  readonly callsGetPacket: boolean;
}

function globalsOf(module: ObjectModule): string[] {
  return module.definitions.filter(({ isGlobal }) => isGlobal).map(({ name }) => name.slice(0, 6));
}

export function driversIn(modules: readonly ObjectModule[]): Driver[] {
  const globals = new Set(modules.flatMap(globalsOf));
  return modules.flatMap((module) =>
    globalsOf(module).flatMap((global) => {
      const name = /^\$([A-Z]{2})TBL$/.exec(global)?.[1];
      if (name === undefined) return [];
      const firstOf = (...endings: string[]): string[] =>
        endings
          .map((ending) => `$${name}${ending}`)
          .filter((entry) => globals.has(entry))
          .slice(0, 1);
      return {
        name,
        file: module.file,
        handlers: [...firstOf("INT", "INP"), ...firstOf("OUT", "ERR")],
        hasTables: globals.has(`$${name}DAT`),
        callsGetPacket: module.references.some((reference) => reference.name === "$GTPKT"),
      };
    }),
  );
}

/** A task is a global whose name ends in TCB, as `TASK$` makes it. The executive's own start with "$" or are idle. */
export function tasksIn(modules: readonly ObjectModule[]): string[] {
  return modules.flatMap(globalsOf).filter((name) => /^[^$].*TCB$/.test(name) && name !== "IDLTCB");
}

/** System generation tells a driver how many controllers it has, by a symbol such as R$$K11. Here it has one. */
export function controllerCounts(source: Uint8Array): Record<string, number> {
  const text = decodeText(source.map((byte) => byte & 0o177)).toUpperCase();
  const uses = text.matchAll(/(?:\.BLKW[ \t]{1,40}|INTS[VE]\$[ \t]{1,40}\w\w,\w{1,6},)([A-Z]\$\$[A-Z\d]{1,3})/g);
  return Object.fromEntries([...uses].map(([, name]) => [name, 1]));
}
