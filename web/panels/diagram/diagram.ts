/** The machine as its description has it, lit up by what is happening. */
import { html, replace, svg } from "../../page/dom.ts";
import type { Lab } from "../../page/lab.ts";
import type { Moment, Outline } from "../../session/views.ts";
import type { Panel } from "../panel.ts";
import { busPart } from "./bus.ts";
import { boardPart, memoryPart, outsidePart, type Part, processorPart, type Subject } from "./cards.ts";
import { PLAN } from "./shapes.ts";

const PARTS = [busPart, outsidePart, boardPart, processorPart, memoryPart];

export class DiagramPanel implements Panel {
  readonly title = "Diagram";
  private readonly picture = svg("svg", {
    viewBox: `0 0 ${PLAN.width} ${PLAN.height}`,
    role: "img",
    "aria-label": "The board, the processor and the memory, joined by the Q-bus",
  });
  readonly element = html("div", { class: "diagram" }, this.picture);
  private drawn: { subject: Subject; parts: Part[] } | undefined;

  constructor(private readonly lab: Lab) {}

  show(moment: Moment, outline: Outline): void {
    const line = outline.lines.find(({ name }) => name === this.lab.line);
    const board =
      outline.boards.find(({ name }) => name === (line?.board ?? outline.links[0]?.board)) ?? outline.boards[0];
    if (!board) return;
    if (this.drawn?.subject.outline !== outline || this.drawn.subject.line !== line) {
      const subject = { outline, board, line };
      this.drawn = { subject, parts: PARTS.map((make) => make(subject)) };
      replace(this.picture, ...this.drawn.parts.map(({ element }) => element));
    }
    const telemetry = moment.telemetry[outline.links.findIndex((link) => link.board === board.name)];
    for (const part of this.drawn.parts) part.show({ moment, stage: this.lab.stage, telemetry });
  }
}
