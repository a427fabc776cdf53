/** What a technician would clip to a board's connectors. */
import { fromLatin1 } from "../../core/text.ts";

/** Records each value that a wire carries from now on, with its time. */
export function probe(machine, wire) {
  const seen = [];
  machine.world.wiring.wire(wire).listen((value) => seen.push({ time: machine.now, value }));
  return seen;
}

/** Records what the computer sends on a serial line. Returns the function that gives it as text. */
export function printer(machine, line) {
  const sent = [];
  machine.world.wiring.serialLine(line).onOutput((character) => sent.push(character));
  return () => fromLatin1(sent);
}

/** Runs the machine to a guest time, and then sends a value on a wire. */
export function sendAt(machine, time, wire, value = 1) {
  machine.run(time);
  machine.world.wiring.wire(wire).send(value);
}

export function registers(machine, count) {
  return [...machine.cpu.registers.slice(0, count)];
}

export function words(machine, symbol, count) {
  return Array.from({ length: count }, (_, index) => machine.word(symbol, 2 * index));
}
