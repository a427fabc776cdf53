/** Reads what `--replay` names, as `--select`, `--from` and `--to` cut it. */
import { parseInstant } from "../../core/calendar.ts";
import { readWaveforms, type Waveforms } from "../../formats/waveforms/read.ts";
import { type Selection, selectTraces } from "../../formats/waveforms/select.ts";
import { optionalFlag } from "../flags.ts";
import { HOST_FILES } from "../host-files.ts";
import { type ReadFlags, readOptionsFrom } from "./read-flags.ts";

export interface SelectionFlags {
  readonly select?: readonly string[];
  readonly from?: string;
  readonly to?: string;
}

export function selectionFrom(flags: SelectionFlags): Selection {
  return {
    patterns: flags.select,
    from: optionalFlag("--from", flags.from, parseInstant),
    to: optionalFlag("--to", flags.to, parseInstant),
  };
}

export function readReplay(paths: readonly string[], flags: ReadFlags & SelectionFlags): Waveforms {
  const selection = selectionFrom(flags);
  const { traces, notes } = readWaveforms(HOST_FILES, paths, readOptionsFrom(flags));
  return { traces: selectTraces(traces, selection), notes };
}
