/** One board's registers, with every bit named. */
import { octal } from "../../core/numbers.ts";
import { html, option, replace, select } from "../page/dom.ts";
import type { Lab } from "../page/lab.ts";
import type { Moment, Outline } from "../session/views.ts";
import { namedBits, Previous, word } from "./bits.ts";
import type { Panel } from "./panel.ts";

export class BoardsPanel implements Panel {
  readonly title = "Boards";
  readonly element = html("div", { class: "column" });
  private readonly chooser = select("Board", () => this.lab.tell());
  private readonly rows = html("tbody");
  private readonly previous = new Previous<Moment>();

  constructor(private readonly lab: Lab) {
    replace(
      this.element,
      html("div", { class: "toolbar" }, this.chooser, html("span", { class: "dim" }, "Point at a bit for its meaning")),
      html("div", { class: "scrolls", tabindex: 0 }, html("table", { class: "registers" }, this.rows)),
    );
  }

  open({ boards, lines, mainLine }: Outline): void {
    const chosen = this.lab.isRerunning ? this.chooser.value : lines.find(({ name }) => name === mainLine)?.board;
    replace(this.chooser, ...boards.map(({ name, title }) => option(name, `${name}: ${title}`)));
    if (boards.some(({ name }) => name === chosen)) this.choose(chosen ?? "");
    this.previous.forget();
  }

  choose(board: string): void {
    this.chooser.value = board;
  }

  show(moment: Moment, { registers }: Outline): void {
    const before = this.previous.to(moment);
    const rows = registers.map(({ board, address, layout }, index) => {
      const [value, old] = [moment.values[index], before.values[index]];
      return (
        board === this.chooser.value &&
        html(
          "tr",
          {},
          html("th", { scope: "row" }, layout.name, html("small", {}, `at ${octal(address)}`)),
          html("td", {}, word(value, old)),
          html("td", {}, html("small", {}, layout.title), namedBits(layout, value, old)),
        )
      );
    });
    replace(this.rows, ...rows);
  }
}
