/** The guest's source: it follows the processor, and assembles as it is edited. */
import type { Place } from "../../../core/errors.ts";
import { baseName } from "../../../core/files.ts";
import { counted, octal } from "../../../core/numbers.ts";
import { decodeText } from "../../../core/text.ts";
import type { Nanoseconds } from "../../../core/time.ts";
import { describeProblem, Refusal } from "../../page/client.ts";
import { button, html, option, replace, select, setText } from "../../page/dom.ts";
import type { Lab } from "../../page/lab.ts";
import type { Moment, Outline, Problem } from "../../session/views.ts";
import type { Panel } from "../panel.ts";
import { Editor } from "./editor.ts";

/** In milliseconds: the pause in typing after which the source is assembled. */
const TYPING_PAUSE = 500;

/** Any faster than this, following the processor from file to file is only a flicker. */
const FASTEST_FOLLOWED = 0.00001;

const HINT = "Click a line's number (or F9) for a breakpoint. Esc, then Tab, leaves.";

export class SourcePanel implements Panel {
  readonly title = "Source";
  readonly element = html("div", { class: "column source" });
  private readonly files = select("Source file", (file) => {
    this.load(file);
    this.lab.tell();
  });
  private readonly runner = button("Run my edit", () => this.run(), { class: "primary", title: "Ctrl+Enter" });
  private readonly reverter = button("Revert", () => this.revert(), { class: "quiet", title: "Back to the original" });
  private readonly saver = button("Save", () => this.save(), { class: "quiet", title: "Download this file" });
  private readonly variables = html("div", { class: "variables", title: "This file's variables, in octal" });
  private readonly status = html("p", { class: "legend", role: "status" });
  private readonly editor = new Editor({
    edited: (text) => this.noteEdit(text),
    breakpointsChanged: (lines) => this.setBreakpoints(lines),
    run: () => this.run(),
  });
  private file = "";
  private loaded = "";
  private problems: readonly Problem[] = [];
  private followedTime: Nanoseconds | undefined;
  private typing: number | undefined;

  constructor(private readonly lab: Lab) {
    const actions = html("div", { class: "cluster end" }, this.reverter, this.saver, this.runner);
    const page = html("div", { class: "editor" }, this.editor.view.dom);
    replace(this.element, html("div", { class: "toolbar" }, this.files, this.variables, actions), page, this.status);
  }

  suits({ sources }: Outline): boolean {
    return Object.keys(sources).length > 0;
  }

  open({ sources }: Outline): void {
    const paths = Object.keys(sources).sort();
    const shortened = (path: string): string => path.split("/").slice(-2).join("/");
    replace(this.files, ...paths.map((path) => option(path, shortened(path))));
    clearTimeout(this.typing);
    this.problems = [];
    this.followedTime = undefined;
    this.load(this.file in sources ? this.file : (paths[0] ?? ""));
    if (this.lab.hasPendingEdits) void this.assemble();
  }

  show({ time, place, activity, variables }: Moment, outline: Outline): void {
    const { lab, editor } = this;
    const isSlow = lab.motion === "still" || (lab.motion === "playing" && lab.speed <= FASTEST_FOLLOWED);
    // A waiting processor is in the same idle loop nearly all the time, and nobody wants to be taken there.
    const follows =
      isSlow && time !== this.followedTime && !lab.isRerunning && activity !== "waiting" && activity !== "interrupted";
    if (isSlow) this.followedTime = time;
    if (follows && place) this.reveal(place);
    const isHere = isSlow && place?.file === this.file && editor.text === outline.sources[this.file];
    editor.markPresent(isHere ? place.line : undefined);
    const values = outline.variables.map(({ name, file }, index) => {
      return file === this.file && html("span", {}, name, html("b", {}, octal(variables[index], 1)));
    });
    replace(this.variables, ...values);
    this.showStatus();
  }

  reveal({ file, line = 1 }: Place): void {
    if (!(file in (this.lab.outline?.sources ?? {}))) return;
    if (file !== this.file) {
      this.load(file);
      queueMicrotask(() => this.lab.tell());
    }
    this.editor.reveal(line);
  }

  /** As if the user had typed it. */
  rewrite(file: string, text: string): void {
    if (file !== this.file) this.load(file);
    this.editor.replaceText(text);
  }

  /** If each of these is named like a file of the machine's, they take those files' places. Returns whether. */
  async substitute(dropped: Readonly<Record<string, Uint8Array>>): Promise<boolean> {
    const paths = Object.keys(this.lab.outline?.sources ?? {}).filter((path) => this.lab.canEdit(path));
    const pairs = Object.entries(dropped).map(([name, bytes]) => {
      return { bytes, path: paths.find((path) => baseName(path).toLowerCase() === name.toLowerCase()) };
    });
    if (pairs.some(({ path }) => path === undefined)) return false;
    for (const { path = "", bytes } of pairs) this.rewrite(path, decodeText(bytes).replace(/\r\n?/g, "\n"));
    const names = Object.keys(dropped).join(", ");
    const outcome = (await this.run()) ? `The machine now runs your ${names}.` : describeProblem(this.problems[0]);
    this.lab.notices.say(outcome);
    return true;
  }

  /** Assembles the edits, and runs them to the present time. Returns whether they assembled. */
  async run(): Promise<boolean> {
    clearTimeout(this.typing);
    const hasAssembled = await this.noteProblems(this.lab.rerun());
    const { place } = this.problems.at(0) ?? {};
    if (place) this.reveal(place);
    return hasAssembled;
  }

  private load(file: string): void {
    const { lab, editor } = this;
    const text = lab.textOf(file);
    const key = `${lab.setup?.path} ${file} ${lab.isEditable}`;
    const lines = lab.breakpoints.filter((place) => place.file === file).map(({ line = 1 }) => line);
    if (key !== this.loaded || text !== editor.text || !lab.isRerunning)
      editor.load(text, lab.canEdit(file), lab.isEditable ? lines : undefined);
    this.loaded = key;
    this.file = file;
    this.files.value = file;
    this.showProblems();
  }

  private noteEdit(text: string): void {
    this.lab.edit(this.file, text);
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.assemble(), TYPING_PAUSE);
    queueMicrotask(() => this.lab.tell());
  }

  private async assemble(): Promise<void> {
    const { lab } = this;
    if (lab.setup) await this.noteProblems(lab.client.call("assemble", lab.withEdits(lab.setup)));
  }

  private async noteProblems(attempt: Promise<unknown>): Promise<boolean> {
    try {
      await attempt;
      this.problems = [];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.problems = error.problems;
    }
    this.showProblems();
    return this.problems.length === 0;
  }

  private showProblems(): void {
    this.editor.showProblems(this.problems.filter(({ place }) => place?.file === this.file && place.line));
    this.showStatus();
  }

  private showStatus(): void {
    const { lab, problems } = this;
    const isPending = lab.hasPendingEdits;
    this.runner.hidden = !isPending;
    this.reverter.hidden = !lab.isEdited(this.file);
    this.saver.hidden = !lab.isEditable;
    this.status.hidden = !lab.isEditable;
    this.status.classList.toggle("bad", problems.length > 0);
    setText(this.status, this.advice(isPending));
  }

  private advice(isPending: boolean): string {
    const { lab, problems } = this;
    if (problems.length > 0) return `${counted(problems.length, "error")}. ${describeProblem(problems[0])}`;
    if (isPending) return "The machine still has the old program. Ctrl+Enter runs the new.";
    return lab.canEdit(this.file) ? HINT : "This file is the system's own, and cannot be edited here.";
  }

  private setBreakpoints(lines: readonly number[]): void {
    const { lab, file } = this;
    const elsewhere = lab.breakpoints.filter((place) => place.file !== file);
    void lab.setBreakpoints([...elsewhere, ...lines.map((line) => ({ file, line }))]);
  }

  /** It is an edit like any other, so that Ctrl+Z brings the work back. */
  private async revert(): Promise<void> {
    const { lab, file } = this;
    if (!lab.setup) return;
    this.editor.replaceText(await lab.client.call("source", lab.setup, file));
    lab.edit(file, undefined);
    await this.run();
  }

  private save(): void {
    const href = URL.createObjectURL(new Blob([this.editor.text], { type: "text/plain" }));
    html("a", { href, download: baseName(this.file) }).click();
    URL.revokeObjectURL(href);
  }
}
