import type { RegisterBinding } from "../../qbus/io-page.ts";
import type { RegisterLayout, Word } from "../../qbus/registers.ts";

/** A register that holds what is written to it, and sets nothing off. */
export function plainRegister(layout: RegisterLayout, word: Word): RegisterBinding {
  return { layout, peek: () => word.value, write: (value, lanes) => word.accept(layout, value, lanes) };
}
