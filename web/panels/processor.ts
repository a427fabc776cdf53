/** The processor's registers, and the top of its stack. */
import { octal } from "../../core/numbers.ts";
import { REGISTER_NAMES } from "../../machine/summary.ts";
import { html, replace } from "../page/dom.ts";
import type { Moment, Outline } from "../session/views.ts";
import { namedBits, Previous, word } from "./bits.ts";
import type { Panel } from "./panel.ts";

export class ProcessorPanel implements Panel {
  readonly title = "Processor";
  readonly element = html("div", { class: "processor-state scrolls", tabindex: 0 });
  private readonly previous = new Previous<Moment>();

  open(): void {
    this.previous.forget();
  }

  show(moment: Moment, outline: Outline): void {
    const before = this.previous.to(moment);
    const registers = REGISTER_NAMES.map((name, number) =>
      html("div", {}, html("dt", {}, name), html("dd", {}, word(moment.registers[number], before.registers[number]))),
    );
    const status = outline.registers.find(({ layout }) => layout.name === "PSW")?.layout;
    const stack = moment.stack.map(({ address, value, meaning, isTrapFrame }, depth) =>
      html(
        "tr",
        { class: isTrapFrame && "frame" },
        html("th", { scope: "row" }, depth === 0 ? "SP →" : ""),
        html("td", { class: "dim" }, octal(address)),
        html("td", {}, word(value)),
        html("td", { class: "meaning" }, meaning),
      ),
    );
    replace(
      this.element,
      html(
        "section",
        {},
        html("h3", {}, "Registers", html("small", {}, "in octal")),
        html("dl", { class: "general" }, ...registers),
        html("h3", {}, "Status word", html("small", {}, "PSW ", word(moment.psw, before.psw))),
        status && namedBits(status, moment.psw, before.psw),
        html("h3", {}, "Next instruction"),
        html("code", {}, moment.instruction),
      ),
      html(
        "section",
        {},
        html("h3", {}, "Stack", html("small", {}, "newest first")),
        html("table", { class: "stack" }, html("tbody", {}, ...stack)),
      ),
    );
  }
}
