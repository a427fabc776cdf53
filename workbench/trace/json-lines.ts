/** A trace as JSON Lines: each event on a line, with names and source lines added. */
import type { MachineEvent } from "../../core/events.ts";
import { changesIn, type Inspector, splitSource } from "../inspector.ts";
import type { TraceFormat } from "./format.ts";

interface Names {
  readonly text?: string;
  readonly file?: string;
  readonly line?: number;
  readonly name?: string;
  readonly changes?: Readonly<Record<string, number>>;
}

export const JSON_LINES: TraceFormat = {
  usualKinds: ["instruction", "priority", "register", "request", "grant", "trap", "return", "signal"],
  open(inspector, { kinds, from, to }, write) {
    let stopListening: (() => void) | undefined;
    return {
      start() {
        stopListening = inspector.machine.events.on(kinds, (event) => {
          if (event.time < from || event.time > to) return;
          write(`${JSON.stringify({ ...event, ...namesFor(event, inspector) })}\n`);
        });
      },
      finish: () => stopListening?.(),
    };
  },
};

/** What a reader would otherwise have to look up. */
export function namesFor(event: MachineEvent, inspector: Inspector): Names {
  if (event.kind === "memory-write") return { name: inspector.nameOf(event.physical) };
  if (event.kind === "register" && event.access === "write") {
    const layout = inspector.registerAt(event.address)?.binding.layout;
    return { changes: layout && changesIn(layout, event.before, event.after) };
  }
  if (event.kind !== "instruction") return {};
  const source = inspector.sourceAt(event.physical);
  if (!source) return { text: inspector.disassemble(event.pc, event.physical).text };
  return { file: source.file, line: source.line, text: splitSource(source.text).code };
}
