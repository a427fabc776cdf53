/** Runs scenarios on several threads. Each takes the next file that no other has, and the main thread works too. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { TimedResult } from "../../workbench/scenario/junit.ts";
import { type JobOptions, runJob } from "./job.ts";

interface Batch {
  readonly files: readonly string[];
  readonly options: JobOptions;
  /** The index of the next file, in memory that all the threads share. */
  readonly next: Int32Array;
}

type Delivery = readonly [index: number, result: TimedResult];

function* work({ files, options, next }: Batch): Generator<Delivery> {
  for (let index = Atomics.add(next, 0, 1); index < files.length; index = Atomics.add(next, 0, 1)) {
    yield [index, runJob(files[index], options)];
  }
}

/** What a worker does. It is the `pdp11` command itself, started as `pdp11 test`. */
export function serve(): void {
  for (const delivery of work(workerData)) parentPort?.postMessage(delivery);
}

/** @param onResult Called in the order of the files, however they finish. */
export async function runAll(
  files: readonly string[],
  options: JobOptions,
  jobs: number,
  onResult: (result: TimedResult) => void,
): Promise<void> {
  const batch = { files, options, next: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) };
  const results = new Map<number, TimedResult>();
  let shown = 0;
  const deliver = ([index, result]: Delivery): void => {
    results.set(index, result);
    for (; results.has(shown); shown++) onResult(results.get(shown) as TimedResult);
  };

  const workers = Array.from({ length: Math.min(jobs, files.length) - 1 }, () =>
    new Worker(new URL(import.meta.url), { argv: ["test"], workerData: batch }).on("message", deliver),
  );
  const exits = Promise.all(workers.map((worker) => new Promise((resolve) => worker.once("exit", resolve))));
  try {
    for (const delivery of work(batch)) {
      deliver(delivery);
      await nextTurn();
    }
    if (shown < files.length) await exits;
    if (shown < files.length) throw new Error(`a thread ended while it was running ${files[shown]}`);
  } finally {
    for (const worker of workers) worker.terminate();
  }
}
