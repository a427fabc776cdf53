/** The state that the page's parts share: which machine is open, where it is, and what the user has changed. */
import type { Place } from "../../core/errors.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { StepKind } from "../../workbench/explain/story.ts";
import type { Setup } from "../session/setup.ts";
import type { Moment, Outline } from "../session/views.ts";
import type { Motion, Update } from "../worker/messages.ts";
import { Client, Refusal } from "./client.ts";
import type { Notices } from "./notices.ts";
import type { SavedWork } from "./saved-work.ts";

/** "open": there is a new machine. "change": it has moved, or something about it should be drawn again. */
type Happening = "open" | "change";

/** Edits of the bundled sources are saved. Those of dropped files go with the page, as the files do. */
const SAVED_PATHS = /^drivers\//;

export class Lab {
  readonly client = new Client((update) => this.receive(update));
  /** Without the edits. */
  setup: Setup | undefined;
  outline: Outline | undefined;
  moment: Moment | undefined;
  motion: Motion = "still";
  /** Guest seconds for each second of play. */
  speed = 1;
  /** The interrupt that the diagram and the story are about. */
  line: string | undefined;
  /** Several stages of an interrupt happen at one instant. This is the one being talked about, until the next move. */
  stage: StepKind | undefined;
  breakpoints: readonly Place[] = [];
  /** The tour's machine is not, so that its words stay true. */
  isEditable = false;
  /** The machine is being brought back to where it was, which is no reason to show another file. */
  isRerunning = false;
  private readonly edits: Map<string, string>;
  private readonly listeners: Record<Happening, (() => void)[]> = { open: [], change: [] };

  constructor(
    readonly saved: SavedWork,
    readonly notices: Notices,
  ) {
    this.edits = new Map(Object.entries(saved.work.edits));
  }

  on(happening: Happening, listener: () => void): void {
    this.listeners[happening].push(listener);
  }

  tell(happening: Happening = "change"): void {
    for (const listener of this.listeners[happening]) listener();
  }

  /** If the edits do not assemble, it opens without them, and they wait in the editor. Follow it with a move. */
  async open(setup: Setup, isEditable = true): Promise<void> {
    const outline = await this.client.call("open", isEditable ? this.withEdits(setup) : setup).catch((error) => {
      if (!(error instanceof Refusal) || this.edits.size === 0) throw error;
      return this.client.call("open", setup);
    });
    this.isEditable = isEditable;
    this.line = outline.mainLine;
    this.breakpoints = [];
    this.adopt(setup, outline);
  }

  /** Powers on again, with the edits and any change to the setup, and runs to `time`. */
  async rerun(change: Partial<Setup> = {}, time: Nanoseconds = this.moment?.time ?? 0): Promise<void> {
    if (!this.setup) return;
    const setup = { ...this.setup, ...change };
    const outline = await this.client.call("open", this.isEditable ? this.withEdits(setup) : setup);
    this.isRerunning = true;
    this.adopt(setup, outline);
    await this.setBreakpoints(this.breakpoints);
    await this.goTo(time);
    this.isRerunning = false;
  }

  async goTo(time: Nanoseconds, stage?: StepKind): Promise<void> {
    await this.client.call("goTo", time);
    this.stage = stage;
    this.tell();
  }

  follow(line: string | undefined): void {
    this.line = line;
    this.tell();
  }

  play(until?: Nanoseconds): Promise<void> {
    return this.client.call("play", this.speed, until);
  }

  setBreakpoints(places: readonly Place[]): Promise<void> {
    this.breakpoints = places;
    return this.client.call("setBreakpoints", places);
  }

  /** Gives the fault with its time. */
  async inject(text: string): Promise<string> {
    const fault = await this.client.call("inject", text);
    if (this.setup) this.setup = { ...this.setup, faults: [...(this.setup.faults ?? []), fault] };
    this.tell();
    return fault;
  }

  /** A file as the editor has it. */
  textOf(file: string): string {
    return (this.isEditable ? this.edits.get(file) : undefined) ?? this.outline?.sources[file] ?? "";
  }

  canEdit(file: string): boolean {
    return this.isEditable && !this.outline?.fixedSources.includes(file);
  }

  isEdited(file: string): boolean {
    return this.isEditable && this.edits.has(file);
  }

  /** Whether the editor has text that the machine is not yet running. */
  get hasPendingEdits(): boolean {
    return Object.entries(this.outline?.sources ?? {}).some(([file, text]) => this.textOf(file) !== text);
  }

  /** @param text Undefined for the original. */
  edit(file: string, text: string | undefined): void {
    if (text === undefined) this.edits.delete(file);
    else this.edits.set(file, text);
    if (!SAVED_PATHS.test(file)) return;
    this.saved.change(({ edits }) => {
      if (text === undefined) delete edits[file];
      else edits[file] = text;
    });
  }

  withEdits(setup: Setup): Setup {
    return { ...setup, files: { ...setup.files, ...Object.fromEntries(this.edits) } };
  }

  private adopt(setup: Setup, outline: Outline): void {
    this.setup = setup;
    this.outline = outline;
    this.moment = undefined;
    this.notices.clear();
    this.tell("open");
  }

  private receive({ moment, motion, remark }: Update): void {
    if (moment.time !== this.moment?.time) this.stage = undefined;
    this.moment = moment;
    this.motion = motion;
    if (remark) this.notices.say(remark);
    this.tell();
  }
}
