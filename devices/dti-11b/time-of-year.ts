/** How the external board routes the receiver's BCD digits to a parallel interface (guide, tables 3-5 and 3-6). */
import { bcd } from "../../core/numbers.ts";
import type { TimeCodeReceiver } from "../../telemetry/time-code-receiver.ts";

/** The 1 ms output is bit 12 of port 3, and those for 5, 50 and 500 ms follow it. */
const FIRST_ACCURACY_BIT = 12;

/** TOY0 to TOY3. The twelve digits of DDD HH MM SS mmm run on from word to word, four to each, highest first. */
export function timeOfYearPorts(receiver: TimeCodeReceiver): number[] {
  const { day, hour, minute, second, microsecond } = receiver.timeOfYear;
  return [
    bcd(day * 10 + Math.floor(hour / 10)),
    bcd((hour % 10) * 1000 + minute * 10 + Math.floor(second / 10)),
    bcd((second % 10) * 1000 + Math.floor(microsecond / 1000)),
    ((1 << receiver.inaccuracy) - 1) << FIRST_ACCURACY_BIT,
  ];
}
