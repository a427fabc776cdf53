/** The tour: a card of explanation, the diagram, and one other view at a time. */
import { type Nanoseconds, SECOND } from "../../core/time.ts";
import type { Step, Story } from "../../workbench/explain/story.ts";
import { type Invitation, type Stop, TOUR, TOUR_SWAP, TOUR_SYSTEM } from "../course/tour.ts";
import { button, html, prose, replace, setText } from "../page/dom.ts";
import { clockTime } from "../page/format.ts";
import type { Lab } from "../page/lab.ts";
import type { Panels } from "../panels/catalogue.ts";
import { tellStep } from "../panels/story.ts";
import { readySetup } from "../session/setup.ts";
import { cardOf, hold, indexFrom, type Room } from "./room.ts";

const SETUP = readySetup(TOUR_SYSTEM);

/** Long enough for a fault to pass, and for its gap to reach the tape. */
const AFTERMATH = 5 * SECOND;

const addressOf = (index: number): string => (index < TOUR.length ? `#tour/${index + 1}` : "#lessons");

export class TourRoom implements Room {
  readonly element = html("main", { class: "tour" });
  readonly shortcuts = new Map([
    ["ArrowRight", () => this.next.click()],
    ["ArrowLeft", () => this.back.hidden || this.back.click()],
  ]);
  private readonly progress = html("nav", { class: "progress", "aria-label": "Steps of the tour" });
  private readonly words = html("div", { class: "words scrolls", "aria-live": "polite" });
  private readonly back = html("a", { class: "button quiet" }, "Back");
  private readonly next = html("a", { class: "button primary" });
  private readonly clock = html("span", { class: "clock", title: "Guest time since power-on" });
  private readonly picture = cardOf("picture");
  private readonly companion = cardOf("companion");
  private story: Story | undefined;

  constructor(
    private readonly lab: Lab,
    private readonly panels: Panels,
  ) {
    const footer = html("footer", {}, this.clock, this.back, this.next);
    replace(this.element, cardOf("guide", this.progress, this.words, footer), this.picture, this.companion);
    lab.on("change", () => lab.moment && setText(this.clock, clockTime(lab.moment.time)));
  }

  async enter(place: string): Promise<void> {
    const index = indexFrom(place, TOUR.length);
    const stop = TOUR[index];
    this.showPlace(index);
    replace(this.words, html("h1", {}, stop.title), ...stop.paragraphs.map(prose));
    const story = await this.prepare();
    const steps = story.steps.filter((step) => stop.quotes?.(step));
    const past = story.steps.find(({ time }) => time > (steps.at(-1)?.time ?? 0))?.time ?? story.end;
    if (steps.length > 0) this.words.append(quotation(steps, story));

    const { lab, panels } = this;
    const until = story.steps.find(({ kind }) => kind === stop.framedUntil);
    if (until) panels.timeline.frame({ from: story.start, to: until.time });
    hold(this.picture, panels.diagram);
    hold(this.companion, panels[stop.companion]);
    if (stop.plays) await this.play(stop.plays);
    else await lab.goTo(stop.isPast === "all" ? past : steps[0].time + (stop.isPast ? 1 : 0), stop.stage);
    if (stop.invitation) this.words.append(this.invite(stop.invitation, past));
  }

  private showPlace(index: number): void {
    const dots = TOUR.map(({ title }, each) => {
      const state = { class: each <= index && "done", "aria-current": each === index && "step" };
      return html("a", { href: addressOf(each), title, "aria-label": title, tabindex: -1, ...state });
    });
    replace(this.progress, html("span", { class: "caption" }, `${index + 1} of ${TOUR.length}`), ...dots);
    this.back.hidden = index === 0;
    this.back.href = addressOf(index - 1);
    this.next.href = addressOf(index + 1);
    setText(this.next, index === 0 ? "Start the tour" : index + 1 < TOUR.length ? "Next" : "On to the lessons");
  }

  /** The recorder as it was shipped, with no faults, and the story of its swap. */
  private async prepare(): Promise<Story> {
    const { lab } = this;
    if (lab.setup !== SETUP) await lab.open(SETUP, false);
    if (!this.story) {
      await lab.client.call("goTo", TOUR_SWAP);
      this.story = await lab.client.call("story", lab.line);
    }
    if (!this.story) throw new Error("the tour's system makes no buffer swap");
    return this.story;
  }

  private async play({ from, to, speed }: NonNullable<Stop["plays"]>): Promise<void> {
    const { lab } = this;
    const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    await lab.goTo(isStill ? to : from);
    lab.speed = speed;
    if (!isStill) await lab.play(to);
  }

  /** @param past The time just after the instructions that are quoted. */
  private invite({ label, fault, outcome }: Invitation, past: Nanoseconds): HTMLElement {
    const { lab } = this;
    const accept = async (): Promise<void> => {
      if (fault) await lab.inject(fault);
      await (fault ? lab.play((lab.moment?.time ?? 0) + AFTERMATH) : lab.goTo(past, "instruction"));
      replace(invitation, prose(outcome));
      invitation.scrollIntoView({ block: "nearest" });
      this.next.focus();
    };
    const invitation = html(
      "div",
      { class: "invitation" },
      button(label, accept, { class: fault ? "danger" : "inviting" }),
    );
    return invitation;
  }
}

function quotation(steps: readonly Step[], story: Story): HTMLElement {
  const items = steps.map((step) => html("li", { class: "step" }, ...tellStep(step, story)));
  return html("aside", { class: "quotes" }, html("h3", {}, "In this run"), html("ul", {}, ...items));
}
