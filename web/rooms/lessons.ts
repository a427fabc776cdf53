/** The lessons: read, predict, mend, check. */
import { MILLISECOND } from "../../core/time.ts";
import { driverOf, LESSONS, type Lesson, scenarioOf } from "../course/lessons.ts";
import { describeProblem } from "../page/client.ts";
import { button, type Child, html, prose, replace, setText } from "../page/dom.ts";
import { capitalised } from "../page/format.ts";
import type { Lab } from "../page/lab.ts";
import { Tabs } from "../page/tabs.ts";
import type { Transport } from "../page/transport.ts";
import type { Panels } from "../panels/catalogue.ts";
import { CRIB_PANEL } from "../panels/crib.ts";
import type { Setup } from "../session/setup.ts";
import type { Problem, Verdict } from "../session/views.ts";
import { cardOf, hold, indexFrom, type Room } from "./room.ts";

/** The first is usually the cause of the rest. */
const MOST_PROBLEMS = 3;

/** The timeline would give the answer away, so until a prediction is made it shows only the program's start. */
const BEFORE_ANY_SWAP = 7 * MILLISECOND;

const setupOf = (lesson: Lesson): Setup => ({ kind: "scenario", path: scenarioOf(lesson), files: {} });

export class LessonsRoom implements Room {
  readonly element = html("main", { class: "lessons" });
  readonly shortcuts: Room["shortcuts"];
  private readonly list = html("nav", { class: "lesson-list", "aria-label": "Lessons" });
  private readonly words = html("div", { class: "words scrolls" });
  private readonly verdict = html("div", { role: "status" });
  private readonly checker = button("Check my driver", () => this.check());
  private readonly next = html("a", { class: "button primary" });
  private readonly bar = html("div", { class: "bar" });
  private readonly below = cardOf("below");
  private readonly tabs: Tabs;
  private lesson = LESSONS[0];

  constructor(
    private readonly lab: Lab,
    private readonly panels: Panels,
    private readonly transport: Transport,
  ) {
    const { source, diagram, story, processor, boards, buffers } = panels;
    this.shortcuts = transport.shortcuts;
    this.tabs = new Tabs(lab, [source, diagram, story, processor, boards, buffers, CRIB_PANEL]);
    const footer = html("footer", {}, html("span"), this.checker, this.next);
    replace(this.element, cardOf("guide", this.list, this.words, footer), this.bar, this.tabs.element, this.below);
  }

  async enter(place: string): Promise<void> {
    const { lab, panels } = this;
    const unfinished = LESSONS.find(({ name }) => !lab.saved.work.passed[name]);
    const lesson = place === "" ? (unfinished ?? LESSONS[0]) : LESSONS[indexFrom(place, LESSONS.length)];
    this.lesson = lesson;
    replace(this.verdict);
    this.write();
    this.words.scrollTop = 0;

    replace(this.bar, this.transport.element);
    hold(this.below, panels.timeline);
    await lab.open(setupOf(lesson));
    lab.speed = 1;
    this.tabs.offer();
    this.tabs.choose(panels.source);
    panels.timeline.frame({ from: 0, to: BEFORE_ANY_SWAP });
    await (this.prediction === undefined ? lab.goTo(0) : this.showEvidence());
    panels.source.reveal({ file: driverOf(lesson), line: 1 });
  }

  private get prediction(): number | undefined {
    return this.lab.saved.work.predictions[this.lesson.name];
  }

  private write(): void {
    const { lesson, prediction } = this;
    const choices = lesson.choices.map((choice, index) => {
      const mark = index === lesson.rightChoice ? "right" : index === prediction && "wrong";
      const state = prediction === undefined ? {} : { disabled: true, class: mark, hidden: !mark };
      return button(choice, () => this.predict(index), state);
    });
    const sequel = (): Child[] => [
      prose(`${prediction === lesson.rightChoice ? "*Right.*" : "*Not so.*"} ${lesson.explanation}`),
      html("h2", {}, "Mend"),
      prose(lesson.task),
      html(
        "details",
        {},
        html("summary", {}, "A hint"),
        prose(lesson.hint),
        button("Show me an answer", () => this.answer()),
      ),
    ];
    replace(
      this.words,
      html("h1", {}, lesson.title),
      ...lesson.introduction.map(prose),
      html("h2", {}, "Predict"),
      prose(lesson.question),
      html("div", { class: "choices", role: "group", "aria-label": "Your prediction" }, ...choices),
      ...(prediction === undefined ? [] : sequel()),
      this.verdict,
    );
    this.showProgress();
  }

  private showProgress(): void {
    const { passed } = this.lab.saved.work;
    const links = LESSONS.map((lesson, index) => {
      const title = `${lesson.title}${passed[lesson.name] ? " (passed)" : ""}`;
      const state = { class: passed[lesson.name] && "passed", "aria-current": lesson === this.lesson && "page" };
      const label = passed[lesson.name] && lesson !== this.lesson ? "✓" : String(index + 1);
      return html("a", { href: `#lessons/${index + 1}`, title, "aria-label": title, ...state }, label);
    });
    replace(this.list, html("span", { class: "caption" }, "Lesson"), ...links);

    const following = LESSONS.indexOf(this.lesson) + 2;
    const hasPassed = passed[this.lesson.name] === true;
    this.next.href = following <= LESSONS.length ? `#lessons/${following}` : "#bench";
    setText(this.next, following <= LESSONS.length ? "Next lesson" : "To the bench");
    this.next.hidden = !hasPassed;
    this.checker.className = hasPassed || this.prediction === undefined ? "" : "primary";
  }

  private async predict(choice: number): Promise<void> {
    this.lab.saved.change(({ predictions }) => {
      predictions[this.lesson.name] = choice;
    });
    this.write();
    this.words.querySelector("summary")?.focus();
    await this.showEvidence();
  }

  /** The source stays on the driver, wherever the processor happens to be. */
  private async showEvidence(): Promise<void> {
    const { lab, panels, lesson } = this;
    lab.line = lesson.evidence.line;
    panels.timeline.frame(lesson.evidence);
    await lab.goTo(lesson.evidence.time);
    panels.source.reveal({ file: driverOf(lesson), line: 1 });
  }

  private async answer(): Promise<void> {
    const { lab, panels, lesson } = this;
    const original = await lab.client.call("source", setupOf(lesson), driverOf(lesson));
    const [flaw, cure] = lesson.answer;
    this.tabs.choose(panels.source);
    panels.source.rewrite(
      driverOf(lesson),
      original.replace(flaw, () => cure),
    );
  }

  private async check(): Promise<void> {
    const { lab, panels, lesson } = this;
    replace(this.verdict, html("p", { class: "dim" }, "Running your driver…"));
    const hasAssembled = !lab.hasPendingEdits || (await panels.source.run());
    if (!hasAssembled) this.tabs.choose(panels.source);
    const verdict = hasAssembled ? await lab.client.call("check", lab.withEdits(setupOf(lesson))) : undefined;
    if (lesson !== this.lesson) return;
    if (verdict?.passed) {
      lab.saved.change(({ passed }) => {
        passed[lesson.name] = true;
      });
    }
    replace(this.verdict, this.describe(verdict));
    this.showProgress();
    this.verdict.scrollIntoView({ block: "nearest" });
  }

  private describe(verdict: Verdict | undefined): HTMLElement {
    const box = (style: string, heading: string, ...lines: Child[]) =>
      html("div", { class: `verdict ${style}` }, html("h3", {}, heading), ...lines);
    if (!verdict) return box("", "It does not assemble", html("p", {}, "The errors are marked in the source."));
    if (verdict.passed) return box("passed", "Passed", prose(this.lesson.moral));
    return box("", "Not yet", ...verdict.problems.slice(0, MOST_PROBLEMS).map((problem) => this.complaint(problem)));
  }

  private complaint(problem: Problem): HTMLElement {
    const { time, place } = problem;
    const show = async (): Promise<void> => {
      this.tabs.choose(this.panels.source);
      await this.lab.goTo(time ?? 0);
      if (place) this.panels.source.reveal(place);
    };
    return html(
      "p",
      {},
      capitalised(describeProblem(problem)),
      ". ",
      time !== undefined && button("Take me there", show),
    );
  }
}
