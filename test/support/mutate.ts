/** Seeded damage, for the tests of parsers. */
import { encodeText } from "../../core/text.ts";

export const MUTANTS = Number(process.env.PDP11_MUTANTS ?? 60);

const TELLING_BYTES = [0, 0x7f, 0x80, 0xff, ...encodeText('\n",;.-e9 ')];

export function mutate(original, random) {
  const bytes = [...original];
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    // Headers come first, so they get most of the damage.
    const at = Math.floor(bytes.length * random.uniform() ** 3);
    const kind = random.below(10);
    if (kind === 0) bytes.length = at;
    else if (kind === 1) bytes.splice(at, 1 + random.below(20));
    else if (kind === 2) bytes.splice(at, 0, ...bytes.slice(at, at + random.below(80)));
    else bytes[at] = kind < 6 ? random.below(256) : TELLING_BYTES[random.below(TELLING_BYTES.length)];
  }
  return new Uint8Array(bytes);
}
