/** Colours MACRO-11 by its look alone, a line at a time. */
import { Decoration, type EditorView, MatchDecorator, ViewPlugin, type ViewUpdate } from "@codemirror/view";

/** A label, then an operation or directive, then operands in which a quote takes the next character, then a comment. */
const STATEMENT = /^(?=.)(\s*[\w$.]+::?)?(\s*[\w$.]+(?![\w$.]|\s*=))?((?:'.|[^;])*)(;.*)?$/g;

const STYLES = ["label", "operation", undefined, "comment"];

const matcher = new MatchDecorator({
  regexp: STATEMENT,
  decorate(add, start, _end, match) {
    let from = start;
    for (const [index, style] of STYLES.entries()) {
      const to = from + (match[index + 1]?.length ?? 0);
      if (style && to > from) add(from, to, Decoration.mark({ class: style }));
      from = to;
    }
  },
});

export const MACRO_11_COLOURS = ViewPlugin.define(
  (view: EditorView) => ({
    decorations: matcher.createDeco(view),
    update({ view: updated, docChanged, viewportChanged }: ViewUpdate) {
      if (docChanged || viewportChanged) this.decorations = matcher.createDeco(updated);
    },
  }),
  { decorations: ({ decorations }) => decorations },
);
