import { octal } from "../../core/numbers.ts";
import { symbolKey } from "../../macro11/names.ts";
import { resolve } from "../../macro11/objects/value.ts";

/** An even address for a section or a global that rests only on its name, as if a linker had put it there. */
function pretendAddress({ kind, name }) {
  if (name === ". ABS.") return 0;
  return [...`${kind} ${name}`].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 32749, 7) * 2;
}

function describeValue(value) {
  return `${value.anchor?.kind ?? "absolute"} ${octal(resolve(value, pretendAddress))}`;
}

/** What a module means to a linker, a line for each fact, however its records were cut up or ordered. */
export function objectContents({ name, ident, start, sections, definitions, references, texts }) {
  const stored = new Map();
  for (const { section, offset, bytes, relocations } of texts) {
    const place = (at) => `${section.name}+${octal(offset + at)}`;
    for (const [at, byte] of bytes.entries()) stored.set(place(at), octal(byte, 3));
    for (const { at, field, value } of relocations) {
      // DEC's assembler has the linker add an absolute section's address, which is 0.
      if (field === "word" && !value.anchor && value.offset === bytes[at] + 256 * bytes[at + 1]) continue;
      stored.set(place(at), `${field} ${describeValue(value)}`);
      if (field !== "byte") stored.delete(place(at + 1));
    }
  }
  const isImplied = (section) => section.size === 0 && ["", ". ABS."].includes(section.name);
  const weak = ({ isWeak }) => (isWeak ? " weak" : "");
  return [
    `module ${name} ${ident ?? ""}`,
    `start ${start && start.offset % 2 === 0 ? describeValue(start) : "none"}`,
    ...sections
      .filter((section) => !isImplied(section))
      .map((section) => `section ${section.name} ${octal(section.flags, 3)} ${octal(section.size)}`),
    ...[
      ...definitions
        .filter(({ isGlobal }) => isGlobal)
        .map((global) => `defines ${symbolKey(global.name)} ${describeValue(global.value)}${weak(global)}`),
      ...references.map((global) => `wants ${symbolKey(global.name)}${weak(global)}`),
      ...[...stored].map((entry) => entry.join(" ")),
    ].sort(),
  ];
}
