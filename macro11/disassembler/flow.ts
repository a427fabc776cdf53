/** Tells code from data by following where the processor could go. */
import { absolute, isRelocatable, placeIn, SectionFlag, type Value } from "../objects/value.ts";
import type { Area } from "./area.ts";
import type { Decoded, NumberOperand } from "./decode.ts";

const FIRST_VECTOR = 0o4;
const VECTORS_END = 0o400;
/** Nothing after these is reached by falling through. */
const ENDS = ["BR", "JMP", "RTS", "RTI", "RTT", "MARK"];
/** These need not come back, and may have text after them. */
const CALLS = ["EMT", "TRAP", "JSR", "IOT"];
/** How far to look for an end, when guessing that unreached words are a routine. */
const MAX_GUESSED_INSTRUCTIONS = 100;

export type AreaOf = (value: Value) => Area | undefined;

export function findCode(areas: readonly Area[], areaOf: AreaOf, entries: readonly Value[]): void {
  for (const entry of entries) follow(entry, areaOf);
  for (const area of areas) {
    if (!isRelocatable(area.section)) for (const handler of handlersIn(area)) follow(handler, areaOf);
  }
  for (const area of areas) {
    for (const { address, bytes } of area.image.segments()) {
      for (let at = address + (address % 2); at < address + bytes.length; at += 2) {
        const text = area.textLength(at, at + 2 * MAX_GUESSED_INSTRUCTIONS);
        if (text > 0) at += (text - 1) & ~1;
        else if (looksLikeRoutine(area, at) || hasDisplacement(area, at)) follow(placeIn(area.section, at), areaOf);
      }
    }
  }
}

/** A vector is an address, then a processor status, whose bits 8 to 10 are clear. */
function* handlersIn(area: Area): Generator<Value> {
  for (let vector = FIRST_VECTOR; vector < VECTORS_END; vector += 4) {
    if (!area.isFree(vector) || !area.isFree(vector + 2)) continue;
    const handler = area.relocations.get(vector)?.value ?? absolute(area.image.word(vector));
    const isStatus = (area.image.word(vector + 2) & 0o3400) === 0;
    if (isStatus && (handler.anchor || handler.offset >= VECTORS_END)) yield handler;
  }
}

function follow(entry: Value, areaOf: AreaOf): void {
  const pending = [entry];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const area = areaOf(next);
    let at = next.offset;
    for (let decoded = area?.tryDecode(at); area && decoded; decoded = area.tryDecode(at)) {
      area.claim(at, decoded);
      const target = targetOf(area, decoded);
      if (target) pending.push(target);
      if (ENDS.includes(decoded.name) || decoded.name === "HALT") break;
      at += decoded.bytes;
      if (CALLS.includes(decoded.name) && area.textLength(at, at + MAX_GUESSED_INSTRUCTIONS) > 0) break;
    }
  }
}

/** Where an instruction sends the processor, now or by setting a vector. */
export function targetOf(area: Area, { name, numbers }: Decoded): Value | undefined {
  const [first, second] = numbers;
  if (!first || first.isDeferred) return undefined;
  if (first.usage === "branch") return area.valueOf(first);
  if (name === "JMP" || name === "JSR") return isAddress(first) ? area.valueOf(first) : undefined;
  if (name !== "MOV" || first.usage !== "immediate" || !second || !isAddress(second)) return undefined;
  const [handler, vector] = [area.valueOf(first), area.valueOf(second)];
  const isVector = !vector.anchor && vector.offset > 0 && vector.offset < VECTORS_END && vector.offset % 4 === 0;
  return isVector && (handler.anchor || handler.offset >= VECTORS_END) ? handler : undefined;
}

export function isAddress({ usage }: NumberOperand): boolean {
  return usage !== "immediate" && usage !== "index";
}

/** Only an instruction has the linker work out a distance from the PC. */
function hasDisplacement(area: Area, at: number): boolean {
  const numbers = area.tryDecode(at)?.numbers ?? [];
  return numbers.some((operand) => operand.usage === "relative" && area.relocations.has(operand.at));
}

/** Good instructions all the way to a return or a jump, where no small number stands as one. */
function looksLikeRoutine(area: Area, start: number): boolean {
  if (!isRelocatable(area.section) && start < VECTORS_END) return false;
  if (area.section.flags & SectionFlag.D) return false;
  for (let [at, count] = [start, 0]; count < MAX_GUESSED_INSTRUCTIONS; count++) {
    const decoded = area.tryDecode(at);
    if (!decoded || ["HALT", "WAIT", "BPT", "IOT", "MFPT", "MARK"].includes(decoded.name)) return false;
    if (ENDS.includes(decoded.name)) return count > 0 && (decoded.name !== "BR" || count > 2);
    at += decoded.bytes;
  }
  return false;
}
