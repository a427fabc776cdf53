/** The two time codes: the TrueTime 468-DC's string, and its BCD outputs. */
import type { Instant } from "../../core/time.ts";
import type { Timekeeper, TimeOfYear } from "./timekeeper.ts";

const START_OF_HEADER = 0x01;
const RETURN = 0x0d;
const STRING = /^(\d{3}):(\d\d):(\d\d):(\d\d)([ .*#?])$/;
const STRING_LENGTH = 13;
/** These admit to an error of 50 ms or more. */
const UNSURE = "#?";
/** In microseconds. The return's start bit is on the second, and it has arrived ten bits later, at 9600 baud. */
const CHARACTER_TIME = 1042;

/** Of the four accuracy bits in the last BCD word, those for 50 and 500 ms. */
const UNSURE_BITS = 0o140000;

/** Gives the function that takes each character of <SOH>DDD:HH:MM:SSQ<CR><LF> as it arrives. */
export function timeStringReader(keeper: Timekeeper): (character: number, at: Instant) => void {
  let text: string | undefined;
  return (character, at) => {
    if (character === START_OF_HEADER) {
      text = "";
    } else if (character === RETURN && text !== undefined) {
      const fields = STRING.exec(text);
      if (!fields || UNSURE.includes(fields[5])) keeper.counts.rejected++;
      else keeper.takeTimeOfYear(timeOfYear(fields), at - CHARACTER_TIME);
      text = undefined;
    } else if (text !== undefined && text.length <= STRING_LENGTH) {
      text += String.fromCharCode(character);
    }
  };
}

/** Three words that spell DDDHHMMSSmmm, and one of accuracy bits. */
export function readBcdWords(keeper: Timekeeper, words: readonly number[], at: Instant): void {
  const digits = words.slice(0, 3).map((word) => word.toString(16).padStart(4, "0"));
  const fields = /^(\d{3})(\d\d)(\d\d)(\d\d)(\d{3})$/.exec(digits.join(""));
  if (!fields || words[3] & UNSURE_BITS) keeper.counts.rejected++;
  else keeper.takeTimeOfYear({ ...timeOfYear(fields), microsecond: 1000 * Number(fields[5]) }, at);
}

function timeOfYear(fields: readonly string[]): TimeOfYear {
  const [, day, hour, minute, second] = fields.map(Number);
  return { day, hour, minute, second, microsecond: 0 };
}
