/** Links object modules into a program. */
import { grouped, octal } from "../../core/numbers.ts";
import type { Diagnostic } from "../diagnostics.ts";
import { ADDRESS_SPACE, MAX_DIAGNOSTICS } from "../limits.ts";
import { symbolKey } from "../names.ts";
import type { ObjectModule, Text } from "../objects/module.ts";
import { type External, isRelocatable, resolve, type Section, type Value } from "../objects/value.ts";
import type { Program, ProgramSymbol, SourceLine, Statement } from "../program.ts";
import { checkGlobals, type Globals, gatherGlobals } from "./globals.ts";
import { type Layout, layOut } from "./layout.ts";
import { MemoryImage } from "./memory-image.ts";

export interface Linked {
  readonly program: Program;
  readonly modules: readonly ObjectModule[];
  readonly layout: Layout;
  readonly diagnostics: readonly Diagnostic[];
}

export function link(modules: readonly ObjectModule[], base?: number): Linked {
  return new Linker(modules, base).link();
}

class Linker {
  private readonly layout: Layout;
  private readonly globals: Globals;
  private readonly diagnostics: Diagnostic[];
  private readonly image = new MemoryImage();

  constructor(
    private readonly modules: readonly ObjectModule[],
    base: number | undefined,
  ) {
    this.layout = layOut(modules, base);
    this.globals = gatherGlobals(modules);
    this.diagnostics = checkGlobals(modules, this.globals);
  }

  link(): Linked {
    const { modules, layout, diagnostics } = this;
    if (layout.end > ADDRESS_SPACE) this.refuseSize();
    else for (const module of modules) this.load(module);
    const start = modules.find((module) => module.start && module.start.offset % 2 === 0)?.start;
    const program: Program = {
      segments: this.image.segments(),
      start: start && this.numberFor(start),
      limits: { base: layout.base, end: layout.end },
      symbols: modules.flatMap((module) => this.symbolsOf(module)),
      statements: modules
        .flatMap((module) => this.statementsOf(module))
        .sort((one, other) => one.address - other.address),
    };
    return { program, modules, layout, diagnostics };
  }

  private readonly addressOf = (anchor: Section | External): number => {
    if (anchor.kind === "section") return this.layout.addresses.get(anchor) ?? 0;
    const global = this.globals.get(anchor.name);
    return global ? this.numberFor(global.definition.value) : 0;
  };

  private numberFor(value: Value): number {
    return resolve(value, this.addressOf);
  }

  private load(module: ObjectModule): void {
    const { base, end } = this.layout;
    for (const text of module.texts) {
      const address = this.addressOf(text.section) + text.offset;
      if (!isRelocatable(text.section) && address < end && address + text.bytes.length > base && end > base) {
        const clash = `its absolute code at ${octal(Math.max(address, base))} lies in the relocatable code`;
        this.fail(module, text, 0, `${clash}, which runs from ${octal(base)} to ${octal(end)}; choose another base`);
      }
      this.image.store(address, text.bytes);
      this.relocate(module, text, address);
    }
  }

  private relocate(module: ObjectModule, text: Text, textAddress: number): void {
    for (const { at, field, value } of text.relocations) {
      const address = textAddress + at;
      const number = this.numberFor(value);
      if (field === "word") this.image.storeWords(address, number);
      else if (field === "displacement") this.image.storeWords(address, number - address - 2);
      else if (field === "limits") this.image.storeWords(address, this.layout.base, this.layout.end);
      else if (number <= 0o377 || number >= 0o177400) this.image.store(address, [number]);
      else this.fail(module, text, at, `${octal(number)} does not fit in the byte at ${octal(address)}; use .WORD`);
    }
  }

  private refuseSize(): void {
    const { end, addresses } = this.layout;
    const isPastEnd = (section: Section, offset: number): boolean =>
      (addresses.get(section) ?? 0) + offset > ADDRESS_SPACE;
    const module =
      this.modules.find(({ sections }) => sections.some((each) => isPastEnd(each, each.size))) ?? this.modules[0];
    const source = module.statements.find(({ section, offset, bytes }) => isPastEnd(section, offset + bytes))?.source;
    const message = `the program runs ${grouped(end - ADDRESS_SPACE)} bytes past the 64 KB that an address can reach; make it smaller`;
    this.diagnostics.push({ severity: "error", message, ...placeOf(module, source) });
  }

  private fail(module: ObjectModule, text: Text, at: number, message: string): void {
    if (this.diagnostics.length >= MAX_DIAGNOSTICS) return;
    const wanted = text.offset + at;
    const statement = module.statements.find(
      ({ section, offset, bytes }) => section === text.section && offset <= wanted && wanted < offset + bytes,
    );
    this.diagnostics.push({ severity: "error", message, ...placeOf(module, statement?.source) });
  }

  private symbolsOf(module: ObjectModule): ProgramSymbol[] {
    return module.definitions
      .filter((definition) => !definition.isGlobal || this.globals.get(symbolKey(definition.name))?.module === module)
      .map(({ name, value, isLabel, isGlobal }) => ({
        name,
        value: this.numberFor(value),
        isLabel,
        isGlobal,
        file: module.file,
      }));
  }

  private statementsOf(module: ObjectModule): Statement[] {
    return module.statements.map(({ section, offset, bytes, kind, source }) => {
      return { address: this.addressOf(section) + offset, bytes, kind, source };
    });
  }
}

function placeOf(module: ObjectModule, source: SourceLine | undefined): Pick<Diagnostic, "file" | "location"> {
  if (!source) return { file: module.file };
  return { file: source.file, location: { spot: { ...source, column: source.text.search(/\S/) + 1 }, expansions: [] } };
}
