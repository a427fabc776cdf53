/** The diagram's bus, the boards that hang from it, and an arrow for whatever is passing along it. */
import { octal } from "../../../core/numbers.ts";
import { replace, svg } from "../../page/dom.ts";
import type { Part, Scene, Subject } from "./cards.ts";
import { type Box, group, label, light, middleOf, PLAN, rectangle, shortened } from "./shapes.ts";

type Strand = keyof typeof PLAN.strands;

const STRAND_NAMES: Readonly<Record<Strand, string>> = { request: "requests", grant: "grants", data: "data" };
const COLOURS: Readonly<Record<Strand, string>> = { request: "request", grant: "processor", data: "data" };

/** Where each strand leaves a part, as a fraction of its width from the middle. */
const TAPS: Readonly<Record<Strand, number>> = { request: -0.2, grant: 0, data: 0.2 };

const SLOT_GAP = 8;
const WIDEST_SLOT = 130;
const LETTER_WIDTH = 8.4;

interface Flow {
  readonly strand: Strand;
  readonly from: Box;
  readonly to: Box;
  readonly text: string;
}

function tap(box: Box, strand: Strand): { x: number; y: number } {
  const isAbove = box.y < PLAN.bus.y;
  return { x: middleOf(box) + TAPS[strand] * box.width, y: isAbove ? box.y + box.height : box.y };
}

function arrow({ strand, from, to, text }: Flow): SVGGElement {
  const [start, end, y] = [tap(from, strand), tap(to, strand), PLAN.strands[strand]];
  const back = end.y < y ? 1 : -1;
  const path = `M${start.x} ${start.y}V${y}H${end.x}V${end.y + 2 * back}m-5 ${7 * back}l5 ${-7 * back}l5 ${7 * back}`;
  const [x, width] = [(start.x + end.x) / 2, text.length * LETTER_WIDTH + 18];
  return group(
    `flow ${COLOURS[strand]}`,
    svg("path", { d: path }),
    text !== "" && rectangle({ x: x - width / 2, y: y - 10, width, height: 20 }, "tag", 10),
    label(x, y + 4.5, "middle", text),
  );
}

export function busPart(subject: Subject): Part {
  const { outline, board: featured } = subject;
  const others = outline.boards.filter((board) => board !== featured);
  const width = Math.min(WIDEST_SLOT, (PLAN.slots.width + SLOT_GAP) / others.length - SLOT_GAP);
  const boxes = new Map<string, Box>([[featured.name, PLAN.board]]);
  const slots = others.map(({ name, title, type }, place) => {
    const box = { ...PLAN.slots, x: PLAN.slots.x + place * (width + SLOT_GAP), width };
    const text = label(middleOf(box), box.y + 22, "middle", shortened(name, Math.floor(width / LETTER_WIDTH)));
    boxes.set(name, box);
    return { name, type, element: group("slot request", svg("title", {}, title), rectangle(box, "body"), text) };
  });
  const stubs = [...boxes.values(), PLAN.processor, PLAN.memory].map((box) => {
    const { x, y } = tap(box, "grant");
    return svg("path", { class: "stub", d: `M${x} ${y}V${PLAN.strands.grant}` });
  });
  const strands = (Object.keys(STRAND_NAMES) as Strand[]).flatMap((strand) => [
    svg("path", { class: "strand", d: `M150 ${PLAN.strands[strand]}H${PLAN.width - 16}` }),
    label(140, PLAN.strands[strand] + 4, "name end", STRAND_NAMES[strand]),
  ]);
  const flows = group("flows");
  const names = [label(16, PLAN.strands.grant + 5, "strong", "Q-bus"), label(2, PLAN.slots.y + 22, "name", "Others")];
  return {
    element: group(
      "bus",
      ...stubs,
      rectangle(PLAN.bus, "band", 10),
      ...strands,
      ...names,
      ...slots.map(({ element }) => element),
      flows,
    ),
    show(scene) {
      const { moment, stage } = scene;
      const busy = [...moment.requesting, ...moment.serving];
      for (const { name, type, element } of slots) {
        const isBusy = busy.some((line) => line.startsWith(`${name}.`));
        light(element, stage === "latch" ? type === "gt-368" : isBusy && (!stage || stage === "wait"));
      }
      replace(flows, ...flowsOf(subject, scene, boxes).map(arrow));
    },
  };
}

/** At a stage of a story, only what it speaks of. Otherwise, all that is going on. */
function flowsOf({ outline, line }: Subject, { moment, stage }: Scene, boxes: ReadonlyMap<string, Box>): Flow[] {
  const { board, processor, memory } = PLAN;
  const vector = line && moment.lines[outline.lines.indexOf(line)].vector;
  const request: Flow = { strand: "request", from: board, to: processor, text: `BR${line?.level}` };
  const isRequesting = moment.requesting.includes(line?.name ?? "");
  if (stage === "request" || stage === "wait") return [request];
  if (stage === "push") return [{ strand: "data", from: processor, to: memory, text: "old PSW and PC" }];
  if (stage === "vector") return [{ strand: "data", from: memory, to: processor, text: "new PC and PSW" }];
  if (stage === "return") return [{ strand: "data", from: memory, to: processor, text: "PC and PSW" }];
  if (stage === "grant") {
    return [
      { strand: "grant", from: processor, to: board, text: "grant" },
      { strand: "data", from: board, to: processor, text: `vector ${octal(vector ?? 0, 1)}` },
    ];
  }
  if (stage === "instruction") return isRequesting ? [request] : [];
  if (stage) return [];

  const transfers = moment.transferring.flatMap((name): Flow[] => {
    const from = boxes.get(name);
    return from ? [{ strand: "data", from, to: memory, text: from === board ? "DMA" : "" }] : [];
  });
  return [
    ...transfers.toSorted((one, other) => one.text.length - other.text.length),
    ...(isRequesting ? [request] : []),
  ];
}
