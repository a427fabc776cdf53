/** Turns a program or an object module back into source that assembles to the same bytes. */
import { printable } from "../../core/text.ts";
import { attributesOf } from "../listing/fields.ts";
import type { ObjectModule } from "../objects/module.ts";
import {
  ABSOLUTE_SECTION,
  absolute,
  isRelocatable,
  placeIn,
  type Section,
  SectionFlag,
  type Value,
} from "../objects/value.ts";
import type { Program } from "../program.ts";
import { Area } from "./area.ts";
import { findCode } from "./flow.ts";
import { type NamedRegister, Namer } from "./namer.ts";
import { spellCode, writeArea } from "./statements.ts";

export interface DisassemblyOptions {
  /** Device registers by their 16-bit addresses. */
  readonly registers?: ReadonlyMap<number, NamedRegister>;
  /** More addresses at which code starts. */
  readonly entries?: readonly number[];
}

const NAMES_IN_A_LINE = 8;

export function disassembleProgram(program: Program, options: DisassemblyOptions = {}): string {
  const section: Section = {
    kind: "section",
    name: ABSOLUTE_SECTION,
    flags: SectionFlag.GBL | SectionFlag.OVR,
    size: 0,
  };
  const module: ObjectModule = {
    name: "",
    ident: undefined,
    file: "",
    sections: [section],
    definitions: program.symbols.map(({ name, value, isLabel }) => ({
      name,
      value: absolute(value),
      isLabel,
      isGlobal: false,
      isWeak: false,
    })),
    references: [],
    texts: program.segments.map(({ address, bytes }) => ({
      section,
      offset: address,
      bytes: [...bytes],
      relocations: [],
    })),
    start: program.start === undefined ? undefined : absolute(program.start),
    statements: [],
  };
  const known = program.statements.filter(({ kind }) => kind === "instruction").map(({ address }) => address);
  const isUnguided = program.start === undefined && program.segments.length === 1 && !options.entries?.length;
  const first = isUnguided && program.limits === undefined ? [program.segments[0].address] : [];
  return disassembleModule(module, { ...options, entries: [...(options.entries ?? []), ...known, ...first] });
}

export function disassembleModule(module: ObjectModule, options: DisassemblyOptions = {}): string {
  const areas = new Map(module.sections.map((section) => [section, new Area(section)]));
  for (const text of module.texts) areas.get(text.section)?.load(text);
  const absoluteArea = [...areas.values()].find(({ section }) => section.name === ABSOLUTE_SECTION);
  const areaOf = ({ anchor }: Value): Area | undefined => {
    if (!anchor) return absoluteArea;
    return anchor.kind === "section" ? areas.get(anchor) : undefined;
  };
  findCode([...areas.values()], areaOf, entriesOf(module, options.entries ?? []));
  const namer = new Namer(module, areaOf, options.registers ?? new Map());
  const start = module.start && (namer.spell(module.start, true) ?? module.start.offset.toString(8));
  const code = [...areas.values()].map((area) => ({ area, items: spellCode(area, namer) }));
  const body = code.flatMap(({ area, items }) => {
    const lines = writeArea(area, items);
    const isImplied = lines.length === 0 && ["", ABSOLUTE_SECTION].includes(area.section.name);
    return isImplied ? [] : ["", sectionDirective(area.section), ...lines];
  });
  const lines = [...preamble(module, namer, body), ...body, "", `\t.END\t${start ?? ""}`.trimEnd(), ""];
  return lines.join("\n").replace(/^\n+/, "");
}

/** In an object module, a global label in a section of instructions is most likely a routine. */
function entriesOf({ start, definitions, sections }: ObjectModule, addresses: readonly number[]): Value[] {
  const holdsCode = (section: Section): boolean => isRelocatable(section) && (section.flags & SectionFlag.D) === 0;
  const routines = definitions
    .map(({ value }) => value)
    .filter(({ anchor }) => anchor?.kind === "section" && holdsCode(anchor));
  const home = sections.find((section) => holdsCode(section) && section.size > 0) ?? sections[0];
  return [...(start ? [start] : []), ...(home ? addresses.map((address) => placeIn(home, address)) : []), ...routines];
}

function sectionDirective({ name, flags }: Section): string {
  return name === ABSOLUTE_SECTION ? "\t.ASECT" : `\t.PSECT\t${name},${attributesOf(flags)}`;
}

function preamble(module: ObjectModule, namer: Namer, body: readonly string[]): string[] {
  const globals = [...module.definitions.filter(({ isGlobal }) => isGlobal), ...module.references];
  const declare = (directive: string, isWeak: boolean): string[] => {
    const names = globals.filter((global) => global.isWeak === isWeak).map(({ name }) => name);
    const rows = Array.from({ length: Math.ceil(names.length / NAMES_IN_A_LINE) }, (_, row) => row * NAMES_IN_A_LINE);
    return rows.map((first) => `\t${directive}\t${names.slice(first, first + NAMES_IN_A_LINE).join(",")}`);
  };
  const accumulators = new Set(body.flatMap((line) => line.match(/\bAC[0-5]\b/g) ?? []));
  const constants = [...namer.constants].sort(([, one], [, other]) => one.number - other.number);
  return [
    ...(module.name === "" ? [] : [`\t.TITLE\t${module.name}`]),
    ...(module.ident === undefined ? [] : [`\t.IDENT\t/${module.ident}/`]),
    ...declare(".GLOBL", false),
    ...declare(".WEAK", true),
    ...[...accumulators].sort().map((name) => `${name}\t= %${name[2]}`),
    ...constants.map(
      ([name, { number, comment }]) => `${name}\t= ${number.toString(8)}${comment && `\t; ${printable(comment)}`}`,
    ),
  ];
}
