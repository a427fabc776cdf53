/** One interrupt, told step by step as `pdp11 explain` tells it. Choosing a step takes the machine there. */
import type { Step, Story } from "../../workbench/explain/story.ts";
import { coalesced } from "../page/client.ts";
import { button, type Child, html, replace } from "../page/dom.ts";
import { clockTime, offsetTime } from "../page/format.ts";
import type { Lab } from "../page/lab.ts";
import type { Panel } from "./panel.ts";

const ARROWS: Readonly<Record<string, number>> = { ArrowUp: -1, ArrowDown: 1 };

/** A step's time from the story's start, and its words. */
export function tellStep({ time, text, code, place, effects = [] }: Step, { start }: Story): Child[] {
  return [
    html("span", { class: "when" }, offsetTime(time - start)),
    html(
      "span",
      { class: "what" },
      code !== undefined &&
        html("span", { class: "instruction" }, html("code", {}, code), " ", html("small", {}, place)),
      text !== "" && html("span", {}, text),
      ...effects.map((effect) => html("span", { class: "effect" }, effect)),
    ),
  ];
}

export class StoryPanel implements Panel {
  readonly title = "Story";
  readonly element = html("div", {
    class: "story scrolls",
    role: "group",
    "aria-label": "The story of this interrupt",
  });
  readonly show = coalesced(() => this.refresh());
  private story: Story | undefined;
  private told = "";
  private rows: { step: Step; row: HTMLElement }[] = [];
  /** Several steps can share a time and a kind. */
  private chosen: Step | undefined;

  constructor(private readonly lab: Lab) {
    this.element.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      const { row } = this.rows[this.rows.findIndex(({ row }) => row === event.target) + ARROWS[event.key]] ?? {};
      row?.focus();
      row?.click();
    });
  }

  private async refresh(): Promise<void> {
    const { lab } = this;
    if (lab.motion === "still") this.story = await lab.client.call("story", lab.line);
    const told = JSON.stringify([this.story, lab.line]);
    if (told !== this.told) this.tell(this.story);
    this.told = told;
    this.markPresent();
  }

  private tell(story: Story | undefined): void {
    this.rows = [];
    if (!story) {
      const subject = this.lab.line === undefined ? "No interrupt" : `No ${this.lab.line} interrupt`;
      replace(this.element, html("p", { class: "empty" }, `${subject} is served near this time.`));
      return;
    }
    const parts = story.steps.map((step) => {
      if (step.kind === "heading") return html("h3", {}, step.text);
      if (step.kind === "remark") return html("p", {}, step.text);
      const row = button(false, () => this.choose(step), { class: step.depth ? "step nested" : "step" });
      replace(row, ...tellStep(step, story));
      this.rows.push({ step, row });
      return row;
    });
    replace(this.element, html("p", { class: "legend" }, `${story.title}, at ${clockTime(story.start)}`), ...parts);
    this.element.scrollTop = 0;
  }

  private choose(step: Step): Promise<void> {
    this.chosen = step;
    return this.lab.goTo(step.time, step.kind);
  }

  private markPresent(): void {
    const { rows, lab, story } = this;
    const time = lab.moment?.time ?? 0;
    const passed = time > (story?.end ?? 0) ? undefined : rows.findLast(({ step }) => step.time <= time);
    const reached = rows.find(({ step }) => step.time === time) ?? passed;
    const present = rows.find(({ step }) => step === this.chosen && step.kind === lab.stage) ?? reached;
    for (const { row } of rows) {
      const isPresent = row === present?.row;
      if (isPresent && row.ariaCurrent === null) row.scrollIntoView({ block: "nearest" });
      row.ariaCurrent = isPresent ? "step" : null;
      row.tabIndex = row === (present ?? rows[0]).row ? 0 : -1;
    }
  }
}
