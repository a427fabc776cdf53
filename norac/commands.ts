/** Commands that the console passes on to an instrument. */
import { InputError } from "../core/errors.ts";
import { encodeText } from "../core/text.ts";
import type { Plug } from "./surroundings.ts";

/** A real instrument gets the text as it was typed, and its own manual says what it means. */
export function sendCommand(plug: Plug, text: string): void {
  if (!plug.send(encodeText(`${text}\r\n`))) throw new InputError("nothing is connected there; try again when it is");
}

/** An emulated instrument knows two commands. */
export function isStartCommand(text: string): boolean {
  const word = text.trim().toUpperCase();
  if (word !== "START" && word !== "STOP")
    throw new InputError(`an emulated instrument knows START and STOP, but not "${text}"`);
  return word === "START";
}
