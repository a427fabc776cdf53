/** Single events in words. */
import type { InstructionEvent, MemoryWriteEvent, RegisterEvent, SignalEvent } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import { extract } from "../../qbus/registers.ts";
import { changesIn, describeFields, type Inspector, isFlag, shortPlace, splitSource } from "../inspector.ts";
import { tellDtiSignal } from "./dti-lore.ts";
import type { Step } from "./story.ts";

/** "swap.mac:41 (RTI)". */
export function placeOf(instruction: InstructionEvent | undefined, inspector: Inspector): string {
  if (!instruction) return "an earlier instruction";
  const source = inspector.sourceAt(instruction.physical);
  return source
    ? `${shortPlace(source)} (${splitSource(source.text).code})`
    : `the instruction at ${octal(instruction.pc)}`;
}

export function tellSignal(event: SignalEvent, inspector: Inspector, bytesMoved?: number): Step[] {
  const { time, part, name, detail } = event;
  const details = Object.entries(detail).map(([key, value]) => (key === "name" ? value : `${key} ${value}`));
  const text = detail.fault ? `The ${detail.fault} fault ${name}.` : `${[`${part}: ${name}`, ...details].join(", ")}.`;
  return tellDtiSignal(event, inspector, bytesMoved) ?? [{ kind: "signal", time, text }];
}

export function tellAccess(event: RegisterEvent, inspector: Inspector): string {
  const { board, register, access, value, lanes, before, after } = event;
  const name = `${board}.${register}`;
  const layout = inspector.registerAt(event.address)?.binding.layout;
  const hasFlags = layout && Object.values(layout.masks).some(isFlag);
  if (access === "read")
    return `reads ${name}: ${(hasFlags && describeFields(layout, value).join(" ")) || octal(value)}`;
  if (!hasFlags) return `writes ${octal(value & lanes)} to ${name}`;

  const changes = Object.entries(changesIn(layout, before, after));
  const flags = changes.filter(([field]) => isFlag(layout.masks[field]));
  const turned = (verb: string, bit: number): string[] => {
    const names = flags.filter(([, now]) => now === bit).map(([field]) => field);
    return names.length > 0 ? [`${verb} ${names.join(" ")}`] : [];
  };
  const numbers = changes
    .filter((change) => !flags.includes(change))
    .map(([field, now]) => `${field}=${octal(now, 1)}`);
  const strobes = Object.entries(layout.fields)
    .filter(([, { mask, access: kind }]) => kind === "write-only" && extract(value & lanes, mask) !== 0)
    .map(([field]) => `writes ${field}`);
  const parts = [...turned("clears", 0), ...turned("sets", 1), ...numbers, ...strobes];
  return parts.length > 0
    ? `${name}: ${parts.join(", ")}`
    : `writes ${octal(value & lanes)} to ${name}, which changes nothing`;
}

/** Only a change to a variable with a name of its own is worth a line. */
export function tellWrite({ physical, before, value }: MemoryWriteEvent, inspector: Inspector, code = ""): string[] {
  if (before === value || inspector.nameOf(physical)?.includes("+") !== false) return [];
  const labels = inspector.program.symbols.filter((symbol) => symbol.isLabel && symbol.value === physical);
  const { name } = labels.find((label) => code.toUpperCase().includes(label.name)) ?? labels[0];
  return [`${name} goes from ${octal(before, 1)} to ${octal(value, 1)}`];
}
