/** What `--out` keeps of a run of the CDTSN. */
import { stringify } from "smol-toml";
import { MemoryStore, readBytes } from "../../../core/storage.ts";
import { drawSheet } from "../../../formats/cdtsn/helicorder-sheet.ts";
import { tracesOf } from "../../../formats/cdtsn/time-series-file.ts";
import type { Trace } from "../../../formats/waveforms/trace.ts";
import { waveformWriter } from "../../../formats/waveforms/write.ts";
import type { Product } from "../application.ts";
import { DETECTION_LOG, filesOn, usedPartOf } from "./disk.ts";
import { longPeriodOf, readEvent } from "./recording.ts";
import { eventsOf, type Run } from "./run.ts";

export function* productsOf(run: Run): Generator<Product> {
  const { disk, network, tables, helicorders } = run;
  const labelOf = (pen: number): string | undefined => {
    const name = tables.drawnBy(pen);
    return name && `${pen + 1}: ${name}`;
  };
  yield { name: "helicorder.svg", content: drawSheet(helicorders.sheet(`${network.name} helicorders`, labelOf)) };

  const log = filesOn(disk).find(({ name }) => name === DETECTION_LOG);
  yield { name: "detections.log", content: log?.readText(true) ?? "" };
  for (const event of eventsOf(run)) {
    const file = readEvent(event);
    const name = `events/${event.file.name.split(".")[0]}-${file.id.replace(".", "T")}-${event.kind}`;
    yield* seismograms(name, tracesOf(file));
  }
  yield* seismograms("long-period", longPeriodOf(run));
  yield { name: "network.toml", content: `${stringify(run.table)}\n` };
  yield { name: "cdtsn.dsk", content: usedPartOf(disk) };
}

function* seismograms(stem: string, traces: readonly Trace[]): Generator<Product> {
  if (traces.length === 0) return;
  for (const name of [`${stem}.mseed`, `${stem}.svg`]) {
    const store = new MemoryStore();
    const writer = waveformWriter(name, () => (bytes) => store.write(store.length, bytes));
    for (const trace of traces) writer.add(trace);
    writer.finish();
    yield { name, content: readBytes(store) };
  }
}
