/** A scenario's `[[request]]` tables, as the I/O that a system queues. */
import { InputError } from "../../core/errors.ts";
import type { FileSource } from "../../core/files.ts";
import { counted, grouped } from "../../core/numbers.ts";
import type { KeyPath } from "../../core/settings.ts";
import { bytesOf } from "../../formats/words.ts";
import type { IoRequest } from "../../machine/applications/io-requests.ts";
import type { Scenario } from "./read.ts";
import { plainBytes } from "./resolver.ts";
import type { RequestKeys } from "./schema.ts";
import type { Stretch } from "./values.ts";

const DISK_BLOCK = 512;
const LARGEST_BUFFER = 0o177777;
/** More than either system takes, which then gives its own limit. */
const MOST_REQUESTS = 10_000;

/** Each request in the order of queueing, with the place of the table that asked for it. */
export function eachRequest(scenario: Scenario): { keys: RequestKeys; index: number }[] {
  const count = scenario.request.reduce((total, { repeat }) => total + repeat, 0);
  if (count > MOST_REQUESTS) {
    throw new InputError(`${counted(count, "request")} are too many; split them up`, scenario.locate(["request"]));
  }
  return scenario.request.flatMap((keys, index) => Array.from({ length: keys.repeat }, () => ({ keys, index })));
}

export function ioRequestsOf(scenario: Scenario, files: FileSource): IoRequest[] {
  return eachRequest(scenario).map(({ keys, index }) => {
    const { expect: _expect, repeat: _repeat, data: stretches, ...rest } = keys;
    const data = stretches && dataOf(scenario, files, stretches, ["request", index, "data"]);
    const usual = typeof keys.function === "number" ? 0 : DISK_BLOCK;
    const bytes = keys.bytes ?? data?.length ?? usual;
    if (data && data.length > bytes) {
      const message = `the data is ${counted(data.length, "byte")} long, and the buffer ${grouped(bytes)}; raise "bytes"`;
      throw new InputError(message, scenario.locate(["request", index, "data"]));
    }
    return { ...rest, bytes, data };
  });
}

/** A buffer is filled before the program is linked, so its words cannot be symbols. */
function dataOf(scenario: Scenario, files: FileSource, stretches: readonly Stretch[], path: KeyPath): Uint8Array {
  const refuse = (message: string): never => {
    throw new InputError(message, scenario.locate(path));
  };
  const data = new Uint8Array(LARGEST_BUFFER);
  let length = 0;
  for (const stretch of stretches) {
    const words = stretch.words?.map(({ value }) =>
      typeof value === "number" ? value : refuse("give its words as numbers"),
    );
    const once = words ? bytesOf(words) : plainBytes(scenario, files, stretch, path);
    const end = stretch.offset + once.length * stretch.repeat;
    if (end > LARGEST_BUFFER) refuse(`a buffer holds ${counted(LARGEST_BUFFER, "byte")} at most; give less data`);
    for (let at = stretch.offset; at < end; at += once.length) data.set(once, at);
    length = Math.max(length, end);
  }
  return data.slice(0, length);
}
