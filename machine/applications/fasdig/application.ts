/** FASDIG: a playback deck feeds an A/D converter and a time-code reader, and an RT-11 program writes events to tape. */
import { InputError } from "../../../core/errors.ts";
import type { ByteStore } from "../../../core/storage.ts";
import { Adc, middleCodeOf } from "../../../devices/analog/adc.ts";
import { commandLines } from "../../../formats/fasdig/command-file.ts";
import { FasdigReader } from "../../../formats/fasdig/reader.ts";
import type { Trace } from "../../../formats/waveforms/trace.ts";
import { Deck } from "../../../telemetry/analog/deck.ts";
import { applicationSettings, type Description } from "../../description.ts";
import type { Application, System, SystemRequest } from "../application.ts";
import { needBoard, placeOfBoard } from "../executive.ts";
import { Builder } from "../rt11/builder.ts";
import { onOurMonitor, onRealRt11, SYSTEM_UNIT } from "./hosts.ts";
import { Operator } from "./operator.ts";
import { planRun } from "./plan.ts";
import { piecesOf } from "./recording.ts";
import { resultsOf } from "./results.ts";
import { type FasdigSettings, fasdigSettings } from "./settings.ts";

export const FASDIG: Application = { name: "fasdig", accepts: ["replay", "picks"], start };

function start(request: SystemRequest): System {
  const { description } = request;
  const settings = applicationSettings(description, fasdigSettings);
  const middleCode = middleCodeOf(needBoard(description, "adc").settings);
  const plan = planRun(request, settings, middleCode);

  const builder = new Builder(description, request.files);
  const program = builder.program(settings.program, symbolsFor(description, settings));
  const job = { program, lines: commandLines(plan.commands) };
  const disk = request.media?.[SYSTEM_UNIT];
  const host = disk ? onRealRt11(request, disk, job) : onOurMonitor(request, settings, builder, job);
  const { machine } = host;

  const tape = machine.world.media.driveOrBlank(`${needBoard(description, "tape").name}0`);
  const deck = new Deck(machine.world, plan.reel, plan.speed);
  const answer = settings.answer && !request.interactive;
  const operator = new Operator(machine, deck, {
    ...plan.commands,
    wind: settings.wind,
    answer,
    isOldTape: tape.length > 0,
  });
  // The deck's amplifiers are set to fill whichever range the converter has.
  const [adc] = machine.boardsOf(Adc);
  adc.input = (channel, time) => {
    operator.seeConversion();
    return (deck.levelOf(channel, time) + middleCode) * adc.voltsPerStep;
  };

  return {
    machine,
    program: host.program,
    notes: plan.notes,
    hasOperator: true,
    windDown: () => operator.interrupt(),
    results: (stop) => resultsOf({ host, plan, operator, tape, method: settings.write }, stop),
    openRecording: ({ raw }) => readerOfRun(tape, operator, raw),
  };
}

function symbolsFor(description: Description, { write }: FasdigSettings): Record<string, number> {
  const [adc, clock, parallel] = ["adc", "kwv11", "drv11"].map((type) => placeOfBoard(needBoard(description, type)));
  needBoard(description, "console");
  if ((needBoard(description, "tape").settings as { controller: string }).controller !== "tm11") {
    throw new InputError(
      "FASDIG drives a TM11; set tape.controller=tm11",
      description.source.locate(["tape", "controller"]),
    );
  }
  return {
    ...description.software.defines,
    DIRECT: Number(write === "direct"),
    ADCSR: adc.address,
    KWCSR: clock.address,
    KWVEC: clock.vector,
    DRCSR: parallel.address,
  };
}

/** On an old tape, this run's file is the last one, from the moment that the program has written its header. */
function readerOfRun(tape: ByteStore, operator: Operator, raw: boolean): () => Iterable<Trace> {
  let reader: FasdigReader | undefined;
  return () => {
    if (!operator.isReady) return [];
    reader ??= new FasdigReader(tape, undefined, new FasdigReader(tape).survey().files.at(-1)?.offset);
    return piecesOf(reader.records(), raw);
  };
}
