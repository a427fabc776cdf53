/** The diagram's large parts: the world outside, the board that interrupts, the processor and the memory. */
import { counted, octal } from "../../../core/numbers.ts";
import type { StepKind } from "../../../workbench/explain/story.ts";
import { isFlag, priorityOf } from "../../../workbench/inspector.ts";
import { setText, svg } from "../../page/dom.ts";
import { modelOf } from "../../page/format.ts";
import type { BoardView, LineView, Moment, Outline, TelemetryView } from "../../session/views.ts";
import { card, group, label, light, PADDING, PLAN, Readout, rectangle, shortened } from "./shapes.ts";

/** What the diagram is about: one line, and the board that it comes from. */
export interface Subject {
  readonly outline: Outline;
  readonly board: BoardView;
  readonly line: LineView | undefined;
}

export interface Scene {
  readonly moment: Moment;
  readonly stage: StepKind | undefined;
  /** If the board is a DTI-11B. */
  readonly telemetry: TelemetryView | undefined;
}

export interface Part {
  readonly element: SVGElement;
  show(scene: Scene): void;
}

/** What is plugged into each type of board, and by what. */
const OUTSIDE: Readonly<Record<string, readonly [string, string]>> = {
  dzq11: ["Instruments", "on serial lines"],
  dlvj1: ["Instruments", "on serial lines"],
  console: ["Terminal", "on a serial line"],
  "line-clock": ["The mains", "a tick a cycle"],
  kwv11: ["Triggers", "and a crystal"],
  adc: ["Signals", "as voltages"],
  tape: ["Tape drive", ""],
  rk: ["Disk drive", ""],
  rl: ["Disk drive", ""],
  du: ["Disk drive", ""],
};

const DTI_FLAGS = ["GO", "RUNNING", "BUFFUL", "IRQSTB", "OVRRUN", "IRQSTA"];
const DOINGS = { waiting: "Idle, in a WAIT", interrupted: "Being interrupted", halted: "Halted" };
const MOST_LAMPS = 6;
const HANDLER_STAGES: readonly (StepKind | undefined)[] = ["instruction", "routine", "fork", "nested", "wait"];

function source(y: number, style: string, title: string, subtitle: string): SVGGElement {
  const { x, width } = PLAN.outside;
  const wire = `M${x + width} ${y + 34}H${PLAN.board.x - 2}m-7 -5l7 5l-7 5`;
  return group(
    `source ${style}`,
    rectangle({ x, y, width, height: 68 }, "body", 10),
    label(x + width / 2, y + 30, "middle strong", title),
    label(x + width / 2, y + 49, "middle name", subtitle),
    svg("path", { class: "wire", d: wire }),
  );
}

export function outsidePart({ outline, board }: Subject): Part {
  const link = outline.links.find((each) => each.board === board.name);
  const [title, subtitle] = OUTSIDE[board.type] ?? ["The world", "outside"];
  const stations = counted(link?.stations.filter((name) => name !== "").length ?? 0, "station");
  const signal = link ? source(24, "data", stations, "by microwave") : source(68, "request", title, subtitle);
  const clock = link && source(112, "request", "Radio clock", "the exact time");
  return {
    element: group("outside", signal, clock),
    show({ moment, stage, telemetry }) {
      const isRequesting = moment.requesting.some((line) => line.startsWith(`${board.name}.`));
      light(signal, telemetry ? !stage && telemetry.stations.some(({ isHeard }) => isHeard) : isRequesting);
      if (clock) light(clock, stage === "edge" || stage === "latch");
    },
  };
}

export function boardPart({ outline, board }: Subject): Part {
  const registers = [...outline.registers.entries()].filter(([, register]) => register.board === board.name);
  const flags = registers.flatMap(([index, { layout }]) =>
    Object.entries(layout.fields)
      .filter(([, { mask, access }]) => isFlag(mask) && access !== "write-only")
      .map(([name, { mask, meaning }]) => ({ index, name, mask, meaning })),
  );
  const isDti = outline.links.some((link) => link.board === board.name);
  const chosen = isDti ? DTI_FLAGS.flatMap((wanted) => flags.filter(({ name }) => name === wanted)) : flags;
  const lamps = chosen.slice(0, MOST_LAMPS).map((flag, place) => {
    const [x, y] = [PADDING + 8 + 112 * (place % 2), 55 + 23 * Math.floor(place / 2)];
    const bulb = svg("circle", { cx: x, cy: y - 5, r: 5.5 });
    const name = label(x + 13, y, "value", shortened(flag.name, 10));
    return { ...flag, element: group("lamp", svg("title", {}, flag.meaning), bulb, name) };
  });
  const readouts = [122, 156].map((y) => new Readout(PLAN.board, y, "request"));
  const parts = [...lamps, ...readouts].map(({ element }) => element);
  const model = modelOf(board);
  const subtitle = isDti ? "telemetry board" : model === board.name ? "" : shortened(board.name, 12);
  const element = card(PLAN.board, "request", shortened(model, 14), subtitle, ...parts);
  return {
    element,
    show({ moment, stage, telemetry }) {
      const isRequesting = moment.requesting.some((line) => line.startsWith(`${board.name}.`));
      light(element, stage ? ["edge", "flags", "address", "signal", "request"].includes(stage) : isRequesting);
      for (const { element: lamp, index, mask } of lamps) light(lamp, (moment.values[index] & mask) !== 0);
      if (telemetry) {
        const { next, filling } = telemetry;
        readouts[0].set("Next buffer", octal(next), stage === "address");
        readouts[1].set("Filling", filling === undefined ? "nothing" : octal(filling), stage === "address");
        return;
      }
      for (const [place, readout] of readouts.entries()) {
        const [index, register] = registers.at(place) ?? [];
        readout.set(register?.layout.name ?? "", index === undefined ? "" : octal(moment.values[index]));
      }
    },
  };
}

export function processorPart({ line }: Subject): Part {
  const doing = label(PADDING, 55, "strong");
  const rung = (PLAN.processor.width - 2 * PADDING) / 8;
  const rungs = Array.from({ length: 8 }, (_, level) => {
    const x = PADDING + level * rung;
    const cell = rectangle({ x: x + 1, y: 90, width: rung - 2, height: 24 }, "cell", 4);
    return group("rung", cell, label(x + rung / 2, 107, "value middle", String(level)));
  });
  const heeding = label(PLAN.processor.width - PADDING, 82, "name end");
  const [pc, psw] = [122, 156].map((y) => new Readout(PLAN.processor, y, "processor"));
  const parts = [doing, label(PADDING, 82, "name", "Priority"), heeding, ...rungs, pc.element, psw.element];
  const element = card(PLAN.processor, "processor", "Processor", "", ...parts);
  return {
    element,
    show({ moment, stage }) {
      const priority = priorityOf(moment.psw);
      const isLoading = stage === "push" || stage === "vector" || stage === "return";
      const running = `Running ${moment.routine ?? octal(moment.registers[7])}`;
      setText(doing, { running, ...DOINGS }[moment.activity]);
      setText(heeding, line ? `${priority < line.level ? "hears" : "deaf to"} BR${line.level}` : "");
      for (const [level, each] of rungs.entries()) light(each, level === priority);
      pc.set("PC", octal(moment.registers[7]), isLoading);
      psw.set("PSW", octal(moment.psw), isLoading);
      light(element, stage ? HANDLER_STAGES.includes(stage) : moment.serving.includes(line?.name ?? ""));
    },
  };
}

export function memoryPart({ outline, line }: Subject): Part {
  const [vector, stack, buffer] = [
    new Readout(PLAN.memory, 44, "processor"),
    new Readout(PLAN.memory, 78, "processor"),
    new Readout(PLAN.memory, 122, "data"),
  ];
  const gauge = { x: PADDING - 6, y: 162, width: PLAN.memory.width - 2 * PADDING + 12, height: 16 };
  const level = rectangle(gauge, "level", 4);
  const filling = group("", buffer.element, rectangle(gauge, "strip", 4), level);
  const size = outline.memory >= 2 ** 20 ? `${outline.memory / 2 ** 20} MB` : `${outline.memory / 2 ** 10} KB`;
  return {
    element: card(PLAN.memory, "data", "Memory", size, vector.element, stack.element, filling),
    show({ moment, stage, telemetry }) {
      const state = line && moment.lines[outline.lines.indexOf(line)];
      vector.set(
        `Vector ${state ? octal(state.vector, 1) : ""}`,
        shortened(state?.handler ?? "", 10),
        stage === "vector",
      );
      stack.set("Stack", `SP ${octal(moment.registers[6])}`, stage === "push" || stage === "return");
      filling.style.display = telemetry ? "" : "none";
      if (!telemetry) return;
      const fullness = telemetry.filling === undefined ? "none" : `${Math.floor(100 * telemetry.progress)}% full`;
      buffer.set("Buffer", fullness, stage === "address");
      level.setAttribute("width", String(telemetry.progress * gauge.width));
    },
  };
}
