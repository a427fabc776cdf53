import { stringify } from "smol-toml";
import { parseInstant } from "../../../core/calendar.ts";
import { Random } from "../../../core/random.ts";
import { fromLatin1 } from "../../../core/text.ts";
import { MILLISECOND, SECOND } from "../../../core/time.ts";
import { openVolume } from "../../../formats/volumes/open.ts";
import { symbolValue } from "../../../macro11/lookup.ts";
import { finish, loadSystem } from "../../support/systems.ts";

/** Made-up records begin at this minute mark, which starts acquisition. */
export const START = parseInstant("1988-06-20T12:00:00Z");
const POWER_ON_TO_MARK = 3005 * MILLISECOND;

/** The guest time that is this many seconds into such a record, and the same as --fault takes it. */
export const guestTime = (seconds) => POWER_ON_TO_MARK + Math.round(seconds * SECOND);
export const at = (seconds) => `${guestTime(seconds)}ns`;

/**
 * Ground noise of about 20 counts, and a burst of 4 Hz at each of `quakes`, in seconds. The samples are whole, and at
 * the outstation's rate, so they are sent as they are.
 */
export function ground(id, { seconds = 30, quakes = [], size = 20_000, rate = 60, start = START } = {}) {
  const random = new Random([...id].reduce((seed, letter) => (31 * seed + letter.charCodeAt(0)) >>> 0, 0));
  const samples = Int32Array.from({ length: seconds * rate }, (_, index) => {
    const shaking = quakes.map((onset) => {
      const since = index / rate - onset;
      return since < 0 ? 0 : size * (1 - Math.exp(-3 * since)) * Math.exp(-since) * Math.sin(8 * Math.PI * since);
    });
    return Math.round(shaking.reduce((sum, value) => sum + value, 70 * (random.uniform() - 0.5)));
  });
  return { id, start, sampleRate: rate, samples };
}

export const verticals = (names, options) => names.map((name) => ground(`XX.${name}..SHZ`, options));

const BRIEF = { "cdtsn.leader": "5s", "cdtsn.trailer": "3s", da1: false, da2: false };

/**
 * Options as for `loadSystem`, and `network` (a network file, as a table) and `traces`. To be quick,
 * events are short and there is one AAV11. Most runs are over before the translator would have paid for itself.
 */
export function loadCdtsn({ network, traces, set, ...options } = {}) {
  return loadSystem("cdtsn", {
    set: { ...BRIEF, ...(network && { "cdtsn.network": "net.toml" }), ...set },
    texts: network ? { "net.toml": stringify(network) } : {},
    replay: traces && { traces },
    engine: "interpreter",
    ...options,
  });
}

export function runCdtsn(options) {
  const system = loadCdtsn(options);
  return { ...finish(system), printed: system.printed };
}

/** Types a command once the guest has run to `seconds`, and gives its answer. */
export function ask(system, command, seconds = 0) {
  const { machine } = system;
  machine.run(guestTime(seconds));
  const before = system.printed.length;
  machine.console.type(Buffer.from(`${command}\r`));
  const answer = () => /^(?:CTN> )?[^\n]*\n(.*)CTN> $/s.exec(system.printed.slice(before))?.[1];
  for (let turn = 0; turn < 200 && answer() === undefined; turn++) machine.run(machine.now + 50 * MILLISECOND);
  return answer().trimEnd();
}

export const diskOf = (system) => system.machine.world.media.get("du0");
export const filesOf = (system) => new Map(openVolume(diskOf(system), "du0").files.map((file) => [file.name, file]));
export const eventNames = (system) => [...filesOf(system).keys()].filter((name) => /^E\d/.test(name)).sort();
export const logOf = (system) => fromLatin1(filesOf(system).get("CURREN.DLF").readText(true)).trimEnd().split("\n");
export const exported = (system, raw = true) => [...system.openRecording({ raw })()];
export const countsOf = ({ summary }, key) =>
  Object.fromEntries(summary.components.map((each) => [each.name, each[key]]));

/** A DEC floating number in the guest's memory, at the sum of some symbols and numbers. */
export function floatAt({ machine, program }, ...terms) {
  const address = terms.reduce((sum, term) => sum + (symbolValue(program, String(term)) ?? term), 0);
  const [high, low] = [0, 2].map((offset) => machine.bus.memory.readWord(address + offset));
  const fraction = 0.5 + ((high & 0o177) * 65536 + low) / 2 ** 24;
  return high === 0 ? 0 : fraction * 2 ** ((high >> 7) - 128);
}

/** What is left of a count in twelve bits, at the highest of four gains that holds it. */
export function gainRanged(count, step = 4) {
  const divisor = [1, step, step ** 2, step ** 3].find((each) => Math.abs(Math.round(count / each) + 0.5) < 2048);
  return divisor * Math.round(count / divisor) || 0;
}

/** What was sent at the times nearest to those of a recorded piece. */
export function sentFor(piece, traces, step = 4) {
  const { samples, start, sampleRate } = traces.find(({ id }) => id === piece.id);
  const first = Math.round(((piece.start - start) * sampleRate) / 1e6);
  return Array.from(samples.subarray(first, first + piece.samples.length), (count) => gainRanged(count, step));
}
