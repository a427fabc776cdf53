/** The one place where the lab speaks up: why a run stopped, what it made of a file, what went wrong. */
import { describeProblem, type Refusal } from "./client.ts";
import { button, html, replace } from "./dom.ts";
import { capitalised } from "./format.ts";

const MOST_LINES = 6;

/** In milliseconds. A complaint stays until it is dismissed. */
const READING_TIME = 8000;

export class Notices {
  readonly element = html("div", { class: "notices", role: "status" });
  private timer: number | undefined;

  say(...lines: readonly string[]): void {
    this.show("notice", lines);
    this.timer = setTimeout(() => this.clear(), READING_TIME * Math.min(lines.length, 2));
  }

  complain({ problems }: Refusal): void {
    this.show("notice bad", problems.map(describeProblem));
  }

  clear(): void {
    clearTimeout(this.timer);
    replace(this.element);
  }

  private show(style: string, lines: readonly string[]): void {
    this.clear();
    const shown = lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 1), "…"] : lines;
    const text = html("div", {}, ...shown.map((line) => html("p", {}, capitalised(line))));
    const dismiss = button("×", () => this.clear(), { class: "quiet", "aria-label": "Dismiss" });
    replace(this.element, html("div", { class: style }, text, dismiss));
  }
}
