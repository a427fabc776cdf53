/** Says what became of each request. */
import { counted, octal } from "../../../core/numbers.ts";
import { fromLatin1 } from "../../../core/text.ts";
import { wordsOf } from "../../../formats/words.ts";
import type { IoOutcome } from "../io-requests.ts";
import type { Placed } from "./requests.ts";

const SHOWN = { characters: 40, words: 4 };

export function describeRequests(requests: readonly Placed[], outcomes: readonly IoOutcome[]): string[] {
  if (requests.length === 0)
    return ["No I/O was queued. A scenario, or [[rsx.requests]] in a description, gives some."];
  const finished = outcomes.filter((outcome) => outcome.finished).length;
  const asked = requests.map(describeRequest);
  const width = Math.max(...asked.map((text) => text.length));
  return [
    `${finished} of ${counted(requests.length, "request")} ended:`,
    ...outcomes.map(
      (outcome, index) => `  ${asked[index].padEnd(width)}  ${describeOutcome(outcome, requests[index])}`,
    ),
  ];
}

function describeRequest({ device, unit, function: code, bytes, block }: Placed): string {
  const what = typeof code === "number" ? `function ${octal(code, 1)}` : `${code} ${counted(bytes, "byte")}`;
  return `${device}${unit}: ${what}${block > 0 ? `, block ${block}` : ""}`;
}

function describeOutcome({ finished, status, statusName, count = 0, data }: IoOutcome, request: Placed): string {
  if (!finished) return "not ended";
  const result = `${statusName}, ${octal(count)}`;
  return status > 0 && request.function === "read" ? `${result}  ${glimpse(data)}` : result;
}

/** How a buffer starts: as text if it looks like text, and else as octal words. */
function glimpse(data: Uint8Array): string {
  const text = /^[ -~]{8,}/.exec(fromLatin1(data.subarray(0, SHOWN.characters)));
  if (text) return JSON.stringify(text[0]);
  return [...wordsOf(data.subarray(0, 2 * SHOWN.words))].map((word) => octal(word)).join(" ");
}
