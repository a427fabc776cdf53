/** A register's fields by name: a lamp for each flag, and the value of each wider field. */
import { octal } from "../../core/numbers.ts";
import { extract, type RegisterLayout } from "../../qbus/registers.ts";
import { isFlag } from "../../workbench/inspector.ts";
import { html } from "../page/dom.ts";

export function namedBits({ fields }: RegisterLayout, value: number, before: number): HTMLElement {
  const shown = Object.entries(fields)
    .filter(([, { access }]) => access !== "floating" && access !== "write-only")
    .sort(([, one], [, other]) => other.mask - one.mask);
  const chips = shown.map(([name, { mask, meaning }]) => {
    const state = !isFlag(mask) ? "field" : value & mask ? "on" : "off";
    const style = `bit ${state}${(value ^ before) & mask ? " changed" : ""}`;
    // A field that fills most of a word is an address or a count, and is best read where it lies.
    const number = octal(mask > 0o177000 && mask & 0o2 ? value & mask : extract(value, mask), 1);
    return html("span", { class: style, title: meaning }, name, html("b", {}, number));
  });
  return html("span", { class: "bits" }, ...chips);
}

export function word(value: number | undefined, before = value): HTMLElement {
  return html("span", { class: value === before ? "word" : "word changed" }, value === undefined ? "——" : octal(value));
}

/** Remembers the moment before this one, so that what a step has changed can be marked. */
export class Previous<Shown extends { readonly time: number }> {
  private last: Shown | undefined;
  private before: Shown | undefined;

  to(shown: Shown): Shown {
    if (shown.time !== this.last?.time) this.before = this.last;
    this.last = shown;
    return this.before ?? shown;
  }

  forget(): void {
    this.last = undefined;
    this.before = undefined;
  }
}
