/** The array controller: a clock, its ports, and the task that collects them. What it makes is a block a second. */
import { formatInstant } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import { joinPath } from "../core/files.ts";
import { suggest } from "../core/suggest.ts";
import { DAY, elapsedBetween, type Instant, MICROSECOND, MICROSECONDS_PER_SECOND } from "../core/time.ts";
import { DEFAULT_START } from "../telemetry/time-code-receiver.ts";
import { type Block, isUsableRate } from "./block.ts";
import { type Clock, openClock } from "./clock/clocks.ts";
import { Timekeeper } from "./clock/timekeeper.ts";
import { Collect } from "./collect.ts";
import type { Configuration, PortSettings } from "./configuration.ts";
import type { Input } from "./fromport/driver.ts";
import { type Cabinet, MOST_CHANNELS, Port } from "./fromport/port.ts";
import { seedNamer } from "./names.ts";
import { formatSecond, type Second, secondOf, startOf } from "./pieces.ts";
import { isCabled, type Surroundings } from "./surroundings.ts";

/** In microseconds. The tasks run at these steps of the timer, so how a run is sliced never changes it. */
const STEP = MICROSECONDS_PER_SECOND / 4;
const LONGEST_IDLE = 90 * DAY;

export interface ControllerOptions {
  /** Without a recording or `clock.start` to say when it is, take the host's time, and not 1988. */
  readonly prefersPresent?: boolean;
  /** The newest second that is stored already. The controller goes on from there. */
  readonly stored?: Second;
  readonly deliver: (block: Block) => void;
}

/** A configuration's ports, checked against the world, but not yet opened. */
export function prepareInputs(configuration: Configuration, surroundings: Surroundings): Map<PortSettings, Input> {
  return new Map(configuration.ports.map((settings) => [settings, prepareInput(settings, surroundings)]));
}

export function needsRealTime(configuration: Configuration, inputs: Iterable<Input>): boolean {
  return isCabled(configuration.clock) || [...inputs].some(({ isLive }) => isLive);
}

export class Controller {
  /** The timer's first reading. */
  readonly start: Instant;
  /** It runs in the host's own present. */
  readonly followsHost: boolean;
  timer: Instant;
  ports: readonly Port[];
  readonly keeper: Timekeeper;
  readonly clock: Clock;
  private readonly collect: Collect;
  private readonly cabinet: Cabinet;

  constructor(
    private configuration: Configuration,
    inputs: ReadonlyMap<PortSettings, Input>,
    private readonly surroundings: Surroundings,
    private readonly options: ControllerOptions,
  ) {
    refuseSharedChannels([...inputs]);
    const present = surroundings.hostTime();
    const start = chooseStart(configuration, [...inputs.values()], options, present);
    const warn = (text: string): void => surroundings.warn(text);
    this.start = start;
    this.timer = start;
    this.followsHost = start === present;
    this.keeper = new Timekeeper(start, warn);
    this.clock = openClock(configuration.clock, {
      keeper: this.keeper,
      surroundings,
      start,
      followsHost: this.followsHost,
    });
    this.collect = new Collect(configuration.wait / MICROSECOND, options.stored);
    this.cabinet = {
      powerOn: start,
      collect: this.collect,
      correction: () => this.keeper.correction,
      fitId: seedNamer((id, fitted) => surroundings.say(`${id} is called ${fitted}, to suit miniSEED`)),
      warn,
    };
    this.ports = [...inputs].map(([settings, input]) => new Port(settings, input, this.cabinet, start));
  }

  /** UTC, as the clock has it. */
  get now(): Instant {
    return this.timer + this.keeper.correction;
  }

  /** No more blocks will be made of the time before this. */
  get closedUntil(): Instant {
    return this.collect.closedUntil(this.now);
  }

  /** Every input has run out, and all that they sent has been delivered. */
  get isDone(): boolean {
    return this.collect.isEmpty && this.ports.every(({ state }) => state === "ended");
  }

  /** Runs until the timer is within a step of this reading. */
  advance(until: Instant): void {
    while (this.timer + STEP <= until && !this.isDone) {
      const timer = this.timer + STEP;
      this.clock.advance(timer);
      this.keeper.check(timer);
      // The ports come first, so that what they have held until now is not late.
      for (const port of this.ports) port.advance(timer);
      this.timer = timer;
      if (this.keeper.isLost) this.collect.noteClockLost(this.now);
      for (const block of this.collect.takeBlocks(this.ports, this.now)) this.options.deliver(block);
    }
  }

  /** Closes the ports and the clock, and delivers what has come so far. */
  finish(): void {
    this.clock.close?.();
    for (const port of this.ports) port.close();
    for (const block of this.collect.takeRest(this.ports, this.now)) this.options.deliver(block);
  }

  portNamed(name: string): Port {
    const port = this.ports.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
    if (port) return port;
    const names = this.ports.map((candidate) => candidate.name);
    throw new InputError(`there is no port "${name}"; ${suggest(name, names)}`);
  }

  /**
   * Checks a new configuration, and gives the function that takes it up. Only the ports that it changes are opened
   * afresh.
   */
  prepareChange(configuration: Configuration, keepsRealTime: boolean): () => void {
    const planned = configuration.ports.map((settings) => {
      const index = this.configuration.ports.findIndex(
        (old) => old.name === settings.name && old.text === settings.text,
      );
      const kept: Port | undefined = this.ports[index];
      return { settings, kept, input: kept?.input ?? prepareInput(settings, this.surroundings) };
    });
    refuseSharedChannels(planned.map(({ settings, input }) => [settings, input]));
    if (!keepsRealTime && planned.some(({ input }) => input.isLive)) {
      throw new InputError("a port on a cable needs real time; start again with --speed real");
    }
    return () => {
      for (const port of this.ports) if (!planned.some(({ kept }) => kept === port)) port.close();
      this.ports = planned.map(
        ({ settings, kept, input }) => kept ?? new Port(settings, input, this.cabinet, this.timer),
      );
      this.collect.wait = configuration.wait / MICROSECOND;
      this.configuration = configuration;
    };
  }
}

function prepareInput({ name, driver, settings, folder, place }: PortSettings, surroundings: Surroundings): Input {
  try {
    const input = driver.prepare(settings, {
      ...surroundings,
      portName: name,
      resolve: (path) => joinPath(folder, path),
      say: (text) => surroundings.say(`port ${name}: ${text}`),
    });
    const { channels = [] } = input;
    if (channels.length > MOST_CHANNELS) throw new InputError(`it has over ${MOST_CHANNELS} channels; choose fewer`);
    const unusable = channels.find(({ sampleRate }) => !isUsableRate(sampleRate));
    if (unusable) {
      const cause = `${unusable.id} has ${unusable.sampleRate} samples a second, outside the limits of 0.001 and 5,000`;
      throw new InputError(`${cause}; resample it, or leave it out`);
    }
    return input;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`port ${name}: ${error.message}`, place) : error;
  }
}

function refuseSharedChannels(inputs: readonly (readonly [PortSettings, Input])[]): void {
  const owners = new Map<string, string>();
  for (const [{ name, place }, { channels = [] }] of inputs) {
    for (const { id } of channels) {
      if (owners.has(id))
        throw new InputError(
          `port ${name}: ${id} is on port ${owners.get(id)} already; give each channel its own id`,
          place,
        );
      owners.set(id, name);
    }
  }
}

function chooseStart(
  configuration: Configuration,
  inputs: readonly Input[],
  { prefersPresent, stored = -Infinity }: ControllerOptions,
  present: Instant,
): Instant {
  const starts = inputs.flatMap(({ start }) => start ?? []);
  const chosen = configuration.clock.start ?? (starts.length > 0 ? Math.min(...starts) : undefined);
  const isLive = needsRealTime(configuration, inputs);
  if (chosen === undefined && (isLive || prefersPresent) && stored <= secondOf(present)) return present;
  if (chosen === undefined && isLive) {
    throw new InputError(
      `the loop already reaches ${formatSecond(stored)}, in the future; check the host's clock, or choose another --out`,
    );
  }
  const start = startOf(Math.max(secondOf(chosen ?? DEFAULT_START), stored + 1));
  const latest = Math.max(...starts);
  if (elapsedBetween(start, latest) > LONGEST_IDLE) {
    const cause = `an input begins at ${formatInstant(latest)}, over 90 days after the start at ${formatInstant(start)}`;
    throw new InputError(`${cause}; play it in a run of its own, or change clock.start`);
  }
  return start;
}
