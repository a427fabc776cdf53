/** Channel ids that are fit for a miniSEED header, a SeedLink request and an SDS path. */
import { componentOf, splitId, uniqueNames } from "../formats/waveforms/ids.ts";
import { CODE_FIELDS } from "../formats/waveforms/miniseed/layout.ts";

const SEED_ID = /^[\w-]{1,2}\.[\w-]{1,5}\.[\w-]{0,2}\.[\w-]{1,3}$/;

export function isSeedId(id: string): boolean {
  return SEED_ID.test(id);
}

/** Gives each id a fit form that differs from every other's. `onRenamed` hears once of each that it changes. */
export function seedNamer(onRenamed: (id: string, fitted: string) => void): (id: string) => string {
  const known = new Map<string, string>();
  const unique = uniqueNames();
  return (id) => {
    let fitted = known.get(id);
    if (fitted === undefined) {
      fitted = unique((choice) => fit(id, choice));
      known.set(id, fitted);
      if (fitted !== id) onRenamed(id, fitted);
    }
    return fitted;
  };
}

/** Clients cannot ask for a blank network, station or channel, so each gets a stand-in. */
function fit(id: string, choice: number): string {
  const standIns = ["XX", "STA", "", `XX${"ZNEX"[componentOf(id) ?? 3]}`];
  const codes = splitId(id).map(
    (code, index) => code.replace(/[^\w-]/g, "_").slice(0, CODE_FIELDS[index].width) || standIns[index],
  );
  if (choice > 1) codes[1] = codes[1].slice(0, CODE_FIELDS[1].width - String(choice).length) + choice;
  return codes.join(".");
}
