/** Matches the names that modules want with those that they define. */
import { formatPlace } from "../../core/errors.ts";
import { didYouMean } from "../assembler/complaints.ts";
import { cureForUndefined } from "../assembler/symbol-values.ts";
import type { Diagnostic, Location } from "../diagnostics.ts";
import { INSTRUCTIONS, REGISTER_NAMES } from "../instructions.ts";
import { MAX_DIAGNOSTICS, MAX_SUGGESTIONS } from "../limits.ts";
import { collisionMessage, SIGNIFICANT_CHARACTERS, symbolKey } from "../names.ts";
import type { Definition, ObjectModule, Reference } from "../objects/module.ts";

const MAX_USES_SHOWN = 20;

export interface Global {
  readonly definition: Definition;
  readonly module: ObjectModule;
}

export type Globals = ReadonlyMap<string, Global>;

/** The first definition of each global name, by its six characters. A weak one gives way to any other. */
export function gatherGlobals(modules: readonly ObjectModule[]): Globals {
  const globals = new Map<string, Global>();
  for (const module of modules) {
    for (const definition of module.definitions) {
      if (!definition.isGlobal) continue;
      const key = symbolKey(definition.name);
      const earlier = globals.get(key)?.definition;
      if (!earlier || (earlier.isWeak && !definition.isWeak)) globals.set(key, { definition, module });
    }
  }
  return globals;
}

function unresolved(module: ObjectModule, globals: Globals): Reference[] {
  return module.references.filter(({ name, isWeak }) => !isWeak && !globals.has(symbolKey(name)));
}

function at(module: ObjectModule, location: Location | undefined): Pick<Diagnostic, "file" | "location"> {
  return { file: location?.spot.file ?? module.file, location };
}

/** Undefined names, names defined twice, and long names that match only in their first six characters. */
export function checkGlobals(modules: readonly ObjectModule[], globals: Globals): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  let names = 0;
  for (const module of modules) {
    for (const diagnostic of [...clashes(module, globals), ...collisions(module, globals)])
      diagnostics.push(diagnostic);
    for (const reference of unresolved(module, globals)) {
      const searched = reference.isUsed && names++ < MAX_SUGGESTIONS ? modules : [];
      if (diagnostics.length < MAX_DIAGNOSTICS) diagnostics.push(...undefinedName(reference, module, searched));
    }
  }
  return diagnostics.slice(0, MAX_DIAGNOSTICS);
}

/** Several modules may define one absolute value alike, as those that share a file of constants do. */
function* clashes(module: ObjectModule, globals: Globals): Generator<Diagnostic> {
  for (const definition of module.definitions) {
    const first = definition.isGlobal && !definition.isWeak ? globals.get(symbolKey(definition.name)) : undefined;
    if (!first || first.definition === definition) continue;
    const [one, other] = [first.definition.value, definition.value];
    if (!one.anchor && !other.anchor && one.offset === other.offset) continue;
    const spot = first.definition.location?.spot;
    const place = spot ? formatPlace({ file: spot.file, line: spot.line }) : first.module.file;
    const message = `the global "${definition.name}" is already defined, at ${place}; rename one of them`;
    yield { severity: "error", letter: "M", message, ...at(module, definition.location) };
  }
}

function* collisions(module: ObjectModule, globals: Globals): Generator<Diagnostic> {
  for (const { name, uses } of module.references) {
    const defined = globals.get(symbolKey(name))?.definition.name ?? name;
    if (defined === name || Math.min(name.length, defined.length) <= SIGNIFICANT_CHARACTERS) continue;
    yield { severity: "warning", message: collisionMessage(name, defined), ...at(module, uses[0]?.locate()) };
  }
}

function undefinedName(reference: Reference, module: ObjectModule, modules: readonly ObjectModule[]): Diagnostic[] {
  const { name, uses, isUsed } = reference;
  if (!isUsed) {
    const message = `"${name}" is declared global, but nothing defines or uses it`;
    return [{ severity: "warning", message, ...at(module, uses[0]?.locate()) }];
  }
  const cure = cureFor(name, module, modules);
  const error = { severity: "error", letter: "U", undefinedName: name } as const;
  const notDefined = `"${name}" is not defined; ${cure}`;
  if (uses.length === 0)
    return module.statements.length > 0 ? [] : [{ ...error, message: notDefined, file: module.file }];
  return uses.slice(0, MAX_USES_SHOWN).map(({ locate, isOperator }) => {
    const message = isOperator
      ? `"${name}" is not an instruction, a macro or a symbol; ${didYouMean(name, INSTRUCTIONS.keys(), cure)}`
      : notDefined;
    return { ...error, message, ...at(module, locate()) };
  });
}

function cureFor(name: string, module: ObjectModule, modules: readonly ObjectModule[]): string {
  const key = symbolKey(name);
  const owner = modules.find(({ definitions }) => definitions.some((definition) => symbolKey(definition.name) === key));
  if (owner) return `${owner.file} has it, but keeps it to itself; make it global there, with "::", "==" or .GLOBL`;
  const visible = modules.flatMap((each) => each.definitions.filter(({ isGlobal }) => isGlobal || each === module));
  return cureForUndefined(name, [...visible.map((definition) => definition.name), ...REGISTER_NAMES]);
}
