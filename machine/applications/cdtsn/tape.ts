/** A tape of the CDTSN's events: each is a file, as it was on the disk. */
import { InputError } from "../../../core/errors.ts";
import { counted } from "../../../core/numbers.ts";
import { type ByteStore, MemoryStore, readBytes } from "../../../core/storage.ts";
import { isTimeSeriesFile, readTimeSeriesFile, type TimeSeriesFile } from "../../../formats/cdtsn/time-series-file.ts";
import { readTape } from "../../../formats/media/tape-image.ts";
import type { TapeLayout } from "../../../formats/tape-layout.ts";
import { listed } from "../../../formats/waveforms/ids.ts";
import { EventJoiner } from "./event-joiner.ts";

function readEvents(tape: ByteStore, file: string): { events: TimeSeriesFile[]; flaws: string[] } {
  const events: TimeSeriesFile[] = [];
  const flaws: string[] = [];
  let contents = new MemoryStore();
  const endFile = (): void => {
    try {
      if (contents.length > 0) events.push(readTimeSeriesFile(readBytes(contents), file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      flaws.push(`what follows ${counted(events.length, "event")} is not a whole one, and is left out`);
    }
    contents = new MemoryStore();
  };
  for (const item of readTape(tape)) {
    if (item.kind === "record") contents.write(contents.length, item.bytes);
    else endFile();
    if (item.kind === "record" && item.bad) flaws.push(`a record of event ${events.length + 1} is marked as bad`);
    if (item.kind === "damage") flaws.push(`${item.cause}; what lies before that has been read`);
  }
  endFile();
  return { events, flaws };
}

function describe({ network, id, seconds, waveforms, triggers }: TimeSeriesFile): string {
  const cause = triggers.length > 0 ? `triggered by ${listed(triggers.map(({ name }) => name))}` : "continued";
  return `  ${network} ${id}  ${String(seconds).padStart(3)} s of ${counted(waveforms.length, "component")}, ${cause}`;
}

export const CDTSN_TAPE: TapeLayout = {
  name: "CDTSN",
  recognises: isTimeSeriesFile,
  describe(tape, file) {
    const { events, flaws } = readEvents(tape, file);
    return [`CDTSN tape, with ${counted(events.length, "event")}`, ...events.map(describe), ...flaws];
  },
  *pieces(tape, { file, raw, warn }) {
    const { events, flaws } = readEvents(tape, file);
    const startOf = ({ waveforms }: TimeSeriesFile): number => waveforms.at(0)?.start ?? 0;
    const joiner = new EventJoiner(raw);
    for (const event of events.sort((one, other) => startOf(one) - startOf(other))) yield* joiner.newIn(event);
    for (const flaw of flaws) warn(flaw);
  },
};
