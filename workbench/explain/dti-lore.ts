/** What the DTI-11B's doings mean, for a reader who has never met one. */
import type { SignalEvent } from "../../core/events.ts";
import { counted, grouped, octal } from "../../core/numbers.ts";
import { formatDuration, MILLISECOND, type Nanoseconds } from "../../core/time.ts";
import { Dti11b } from "../../devices/dti-11b/board.ts";
import { COMPONENTS } from "../../telemetry/link/serial-word.ts";
import { boardOf, type Episode, requestTimeOf } from "../episodes.ts";
import type { Inspector } from "../inspector.ts";
import type { Step, StepKind } from "./story.ts";
import type { Testimony } from "./witness.ts";

const SLOT: Nanoseconds = 4 * MILLISECOND;

const SENTENCES: Readonly<Record<string, readonly [StepKind, string]>> = {
  "time-latch": ["latch", "It latches the time of year, so the stamp will be exact however late the handler reads it."],
  overrun: ["signal", "A sample arrives while the last is still waiting for the bus: an overrun. The board stops."],
  "nonexistent-memory": ["signal", "No memory answers at the address for a sample. The board stops."],
};

function dtiNamed(name: string | undefined, { machine }: Inspector): Dti11b | undefined {
  return machine.boardsOf(Dti11b).find((board) => board.name === name);
}

/** @param bytesMoved What the board has stored since the last swap, if that is known. */
export function tellDtiSignal(event: SignalEvent, inspector: Inspector, bytesMoved?: number): Step[] | undefined {
  const { time, part, name, detail } = event;
  const board = dtiNamed(part, inspector);
  if (!board) return undefined;
  if (name !== "swap")
    return name in SENTENCES ? [{ kind: SENTENCES[name][0], time, text: SENTENCES[name][1] }] : undefined;

  const { slots, stations } = board.settings;
  const edge = `The clock's edge: ${slots} time slots of 4 ms have passed, so ${part} swaps buffers.`;
  const stored = bytesMoved === undefined ? "" : tellStored(bytesMoved / 2, slots * stations * COMPONENTS);
  const old = detail.full
    ? `It lets go of the buffer at ${octal(Number(detail.finished))}, and BUFFUL says so.${stored}`
    : "No buffer was being filled, so BUFFUL is clear: this swap only begins one.";
  const next = detail.running
    ? `GO is set, so it copies the address that waited in BAR and BHR, ${octal(Number(detail.address))}, and fills that buffer now.`
    : "GO is clear, so it begins no other buffer, and RUNNING drops.";
  return [
    { kind: "edge", time, text: edge },
    { kind: "flags", time, text: old },
    { kind: "address", time, text: next },
  ];
}

function tellStored(samples: number, room: number): string {
  if (samples >= room)
    return ` It has stored ${counted(samples, "sample")} there by DMA, with no help from the processor.`;
  return ` Only ${grouped(samples)} of its ${grouped(room)} samples came; the rest of it is as it was.`;
}

/** The point of it all: why the driver stays one buffer ahead, from what this handler did. */
export function tellDtiMoral(episode: Episode, { during }: Testimony, inspector: Inspector): string[] {
  const board = dtiNamed(boardOf(episode), inspector);
  if (!board || !episode.grant?.line.endsWith(".swap")) return [];
  const swap = requestTimeOf(episode);
  const period = board.settings.slots * SLOT;
  const load = during.findLast(({ event }) => {
    return (
      event.kind === "register" && event.access === "write" && event.board === board.name && event.register === "BAR"
    );
  });
  if (!load) return ["The handler loaded no address for the next swap."];

  const loaded = load.event.time - swap;
  const margin =
    loaded < period
      ? `is for the next swap, and has ${((period - loaded) / MILLISECOND).toFixed(1)} ms to spare`
      : `came ${formatDuration(loaded - period)} too late for the next swap`;
  return [
    `The driver stays one buffer ahead because the board takes its address at the edge itself, ` +
      `${formatDuration(episode.trap.time - swap)} before this handler began. ` +
      `The address that it loaded after ${formatDuration(loaded)} ${margin}.`,
  ];
}
