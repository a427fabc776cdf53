import { expect, it } from "vitest";
import { UserError } from "../../core/errors.ts";
import { memoryFiles } from "../../core/files.ts";
import { Random } from "../../core/random.ts";
import { encodeText } from "../../core/text.ts";
import { buildProgram, linkInputs } from "../../macro11/build.ts";
import { disassembleModule, disassembleProgram } from "../../macro11/disassembler/disassemble.ts";
import { writeImage } from "../../macro11/images.ts";
import { loadInputs } from "../../macro11/inputs.ts";
import { formatMap } from "../../macro11/linker/map.ts";
import { formatListing } from "../../macro11/listing/listing.ts";
import { readObject } from "../../macro11/objects/read.ts";
import { writeObject } from "../../macro11/objects/write.ts";
import { MUTANTS, mutate } from "../support/mutate.ts";
import { decFile, decListing, LANGUAGE, MODULES } from "./support.ts";

/** Each mutant must give a result or a message for the user, and some must be refused. */
function survives(original, damage, use, count = MUTANTS) {
  const random = new Random(original.length);
  let refused = 0;
  for (let round = 0; round < count; round++) {
    const mutant = damage(original, random);
    try {
      use(mutant);
    } catch (error) {
      if (!(error instanceof UserError)) throw new Error(`mutant ${round}`, { cause: error });
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(0);
}

/** Damage to bytes mostly makes a line meaningless. Words of the source in the wrong places reach further. */
function shuffleWords(source, random) {
  const words = source.match(/[\w$.]+|[\s\S]/g);
  for (let edits = 1 + random.below(12); edits > 0; edits--) {
    words.splice(random.below(words.length), random.below(3), words[random.below(words.length)]);
  }
  return random.below(4) === 0 ? mutate(encodeText(words.join("")), random) : words.join("");
}

function doEverything(paths, contents, options) {
  const inputs = loadInputs(paths, { files: memoryFiles(contents), isListed: true, ...options });
  inputs.assembled.forEach(formatListing);
  if (inputs.diagnostics.length === 0) readObject(writeObject(inputs.modules), "again");
  const linked = linkInputs(inputs);
  formatMap(linked);
  for (const format of ["lda", "sav", "raw"]) writeImage(linked.program, format);
}

it.for(Object.keys(LANGUAGE))("survives damage to %s", (name) => {
  survives(LANGUAGE[name], shuffleWords, (source) => doEverything([name], { [name]: source }), MUTANTS / 2);
});

it("survives repairing a damaged listing", () => {
  const repair = (listing) => doEverything(["a"], { a: listing }, { repair: true });
  survives(decListing("macros.mac"), shuffleWords, repair, MUTANTS / 4);
});

// RSX's framing has no checksums, so the damage reaches the records.
const RELOCATIONS = writeObject(readObject(decFile("reloc.obj"), "a"), "rsx");

it.for([[decFile("reloc.obj")], [RELOCATIONS], [decFile("main-rsx.obj")]])(
  "survives damage to object %#",
  ([bytes]) => {
    survives(bytes, mutate, (mutant) => {
      for (const module of readObject(mutant, "a.obj")) disassembleModule(module);
      doEverything(["a.obj", "b.mac"], {
        "a.obj": mutant,
        "b.mac": "OUTER == 1\nPRESUM == 2\nOCTAL == 3\nDIGITS == 4",
      });
    });
  },
);

it.for(["subs.obj", "subs.olb", "stack.sml", "stack.mlb"])("survives damage to the library %s", (name) => {
  const source = name.startsWith("subs") ? MODULES["main.mac"] : ".MCALL SWAP\nSWAP R0,R1";
  survives(decFile(name), mutate, (library) => doEverything(["a"], { a: source, library }, { libraries: ["library"] }));
});

it.for(["main.lda", "main.sav"])("survives damage to %s", (name) => {
  survives(decFile(name), mutate, (bytes) =>
    disassembleProgram(buildProgram([name], { files: memoryFiles({ [name]: bytes }) })),
  );
});
