/** CodeMirror, fitted out for MACRO-11: colours, the line that is about to run, breakpoints, and errors in place. */
import { defaultKeymap, history, historyKeymap, insertTab } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import {
  EditorState,
  type Extension,
  RangeSet,
  type RangeValue,
  StateEffect,
  StateField,
  type Text,
} from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter, keymap, lineNumbers, WidgetType } from "@codemirror/view";
import { html } from "../../page/dom.ts";
import type { Problem } from "../../session/views.ts";
import { MACRO_11_COLOURS } from "./colours.ts";

export interface EditorListener {
  edited(text: string): void;
  breakpointsChanged(lines: readonly number[]): void;
  run(): void;
}

class Dot extends GutterMarker {
  override elementClass = "breakpoint";
}

class Complaint extends WidgetType {
  constructor(private readonly message: string) {
    super();
  }

  toDOM(): HTMLElement {
    return html("div", { class: "complaint" }, this.message);
  }
}

/** A set of marks that is replaced whole by its effect, and otherwise moves with the text. */
function markField<Mark extends RangeValue>() {
  const effect = StateEffect.define<RangeSet<Mark>>();
  const field = StateField.define<RangeSet<Mark>>({
    create: () => RangeSet.empty,
    update: (marks, { effects, changes }) => effects.findLast((each) => each.is(effect))?.value ?? marks.map(changes),
  });
  return { effect, field };
}

const PRESENT = markField<Decoration>();
const COMPLAINTS = markField<Decoration>();
const BREAKPOINTS = markField<GutterMarker>();

function lineOf(text: Text, number: number) {
  return text.line(Math.min(Math.max(number, 1), text.lines));
}

export class Editor {
  readonly view = new EditorView();

  constructor(private readonly listener: EditorListener) {}

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, with nothing to undo. Without a list of breakpoints, none can be set. */
  load(text: string, isEditable: boolean, breakpoints?: readonly number[]): void {
    const extensions = [this.extensions(isEditable), breakpoints ? this.breakpointGutter() : lineNumbers()];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.dispatch({ effects: BREAKPOINTS.effect.of(this.dotsAt(breakpoints ?? [])) });
  }

  /** As one edit, which can be undone. What stays the same at either end keeps its marks. */
  replaceText(text: string): void {
    const old = this.text;
    const most = Math.min(old.length, text.length);
    let head = 0;
    let tail = 0;
    while (head < most && old[head] === text[head]) head++;
    while (tail < most - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    const changes = { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) };
    this.view.dispatch({
      changes,
      selection: { anchor: head },
      effects: EditorView.scrollIntoView(head, { y: "center" }),
    });
  }

  markPresent(line: number | undefined): void {
    const marks = line ? [Decoration.line({ class: "present" }).range(lineOf(this.view.state.doc, line).from)] : [];
    this.view.dispatch({ effects: PRESENT.effect.of(Decoration.set(marks)) });
  }

  /** A line that is well within view stays where it is. */
  reveal(line: number): void {
    const { view } = this;
    const { from } = lineOf(view.state.doc, line);
    const { scrollTop, clientHeight } = view.scrollDOM;
    const depth = (view.lineBlockAt(from).top - scrollTop) / clientHeight;
    if (!(depth > 0.1 && depth < 0.8)) view.dispatch({ effects: EditorView.scrollIntoView(from, { y: "center" }) });
  }

  showProblems(problems: readonly Problem[]): void {
    const { state } = this.view;
    const placed = problems.map(({ message, place }) => {
      const line = lineOf(state.doc, place?.line ?? 1);
      const from = Math.min(line.from + (place?.column ?? 1) - 1, line.to);
      const length = /^[^\s,;]*/.exec(state.doc.sliceString(from, line.to))?.[0].length ?? 0;
      return { from, to: from + length, end: line.to, message, severity: "error" as const };
    });
    const notes = placed.map(({ end, message }) =>
      Decoration.widget({ widget: new Complaint(message), block: true, side: 1 }).range(end),
    );
    this.view.dispatch(setDiagnostics(state, placed), { effects: COMPLAINTS.effect.of(Decoration.set(notes, true)) });
  }

  private get breakpoints(): number[] {
    const { state } = this.view;
    const lines = new Set<number>();
    state
      .field(BREAKPOINTS.field)
      .between(0, state.doc.length, (from) => void lines.add(state.doc.lineAt(from).number));
    return [...lines];
  }

  private dotsAt(lines: readonly number[]): RangeSet<GutterMarker> {
    const dots = lines.map((line) => new Dot().range(lineOf(this.view.state.doc, line).from));
    return RangeSet.of(dots, true);
  }

  private toggleBreakpoint(position: number): true {
    const { number } = this.view.state.doc.lineAt(position);
    const others = this.breakpoints.filter((line) => line !== number);
    const lines = others.length < this.breakpoints.length ? others : [...others, number];
    this.view.dispatch({ effects: BREAKPOINTS.effect.of(this.dotsAt(lines)) });
    this.listener.breakpointsChanged(lines);
    return true;
  }

  private breakpointGutter(): Extension[] {
    const domEventHandlers = { mousedown: (_: EditorView, { from }: { from: number }) => this.toggleBreakpoint(from) };
    return [
      gutter({ class: "dots", markers: ({ state }) => state.field(BREAKPOINTS.field), domEventHandlers }),
      lineNumbers({ domEventHandlers }),
      keymap.of([{ key: "F9", run: ({ state }) => this.toggleBreakpoint(state.selection.main.head) }]),
    ];
  }

  private extensions(isEditable: boolean): Extension[] {
    const { listener } = this;
    const run = (): true => {
      listener.run();
      return true;
    };
    return [
      [PRESENT, COMPLAINTS].map(({ field }) => [field, EditorView.decorations.from(field)]),
      BREAKPOINTS.field,
      history(),
      MACRO_11_COLOURS,
      indentUnit.of("\t"),
      EditorState.tabSize.of(8),
      EditorState.readOnly.of(!isEditable),
      EditorView.contentAttributes.of({ "aria-label": "MACRO-11 source" }),
      keymap.of([
        { key: "Mod-Enter", run },
        ...(isEditable ? [{ key: "Tab", run: insertTab }] : []),
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.updateListener.of(({ docChanged }) => {
        if (!docChanged) return;
        listener.breakpointsChanged(this.breakpoints);
        listener.edited(this.text);
      }),
    ];
  }
}
