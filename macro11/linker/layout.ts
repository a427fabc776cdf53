/** Gives every program section its address. */
import type { ObjectModule } from "../objects/module.ts";
import { isRelocatable, type Section, SectionFlag } from "../objects/value.ts";

/** Below this lie the vectors and the stack. */
export const DEFAULT_BASE = 0o1000;
export const IO_PAGE = 0o160000;

/** The modules' sections of one name, joined or laid over each other. */
export interface PlacedSection {
  readonly name: string;
  readonly flags: number;
  readonly address: number;
  readonly size: number;
  readonly parts: readonly { readonly module: ObjectModule; readonly section: Section }[];
}

export interface Layout {
  readonly sections: readonly PlacedSection[];
  readonly addresses: ReadonlyMap<Section, number>;
  /** Where the relocatable code starts, and the first free address after it. */
  readonly base: number;
  readonly end: number;
}

function even(number: number): number {
  return number + (number % 2);
}

/** The end of a module's absolute code and the room after it. Tables of offsets and device addresses take no room. */
function absoluteEnd({ texts }: ObjectModule): number {
  let end = 0;
  for (const { section, offset, bytes } of texts) {
    if (isRelocatable(section) || offset >= IO_PAGE) continue;
    end = Math.max(end, offset + bytes.length, section.size < IO_PAGE ? section.size : 0);
  }
  return even(end);
}

/** Sections go in the order in which they are first met, as RT-11's LINK has them. */
export function layOut(modules: readonly ObjectModule[], chosenBase?: number): Layout {
  const partsByName = new Map<string, PlacedSection["parts"][number][]>();
  for (const module of modules) {
    for (const section of module.sections) {
      const key = `${section.name} ${isRelocatable(section)}`;
      const parts = partsByName.get(key) ?? [];
      partsByName.set(key, parts);
      parts.push({ module, section });
    }
  }
  const base = chosenBase ?? modules.reduce((end, module) => Math.max(end, absoluteEnd(module)), DEFAULT_BASE);
  const addresses = new Map<Section, number>();
  const sections: PlacedSection[] = [];
  let end = base;
  for (const parts of partsByName.values()) {
    const first = parts[0].section;
    const address = isRelocatable(first) ? end : 0;
    const isJoined = isRelocatable(first) && (first.flags & SectionFlag.OVR) === 0;
    // RT-11's LINK joins data at any byte, and instructions at a word.
    const isData = (first.flags & SectionFlag.D) !== 0;
    let size = 0;
    for (const { section } of parts) {
      addresses.set(section, isJoined ? address + size : address);
      size = isJoined ? size + section.size : Math.max(size, section.size);
      if (!isData) size = even(size);
    }
    size = even(size);
    sections.push({ name: first.name, flags: first.flags, address, size, parts });
    if (isRelocatable(first)) end += size;
  }
  return { sections, addresses, base, end };
}
