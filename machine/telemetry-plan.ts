/** Decides what the field stations send to each DTI-11B, how the boards are strapped, and when the power comes on. */
import { formatInstant } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import { counted } from "../core/numbers.ts";
import { MICROSECOND, MICROSECONDS_PER_SECOND, type Nanoseconds, SECOND } from "../core/time.ts";
import { DTI_11B, type DtiSettings } from "../devices/dti-11b/board.ts";
import type { Feed } from "../telemetry/feed.ts";
import { MOST_STATIONS, SAMPLE_RATE } from "../telemetry/link/serial-word.ts";
import { replayFeed } from "../telemetry/replay/replay-feed.ts";
import { syntheticFeed } from "../telemetry/replay/synthetic-feed.ts";
import { DEFAULT_START } from "../telemetry/time-code-receiver.ts";
import type { Replay } from "./applications/application.ts";
import { type Description, isChosen, withSettings } from "./description.ts";

export interface TelemetryPlan {
  /** With `clock.start` set, and the boards strapped for the replay. */
  readonly description: Description;
  /** One for each board, with its stations counted from 0. */
  readonly feeds: readonly Feed[];
  readonly notes: readonly string[];
}

interface Strapping {
  readonly name: string;
  readonly stations: number;
  /** How far it may be raised: not at all, if the user chose it. */
  readonly most: number;
}

/** @param lead How long the guest needs from power-on until it is recording. */
export function planTelemetry(
  description: Description,
  replay?: Replay,
  lead: Nanoseconds = 2 * SECOND,
): TelemetryPlan {
  const boards = strappingsOf(description);
  if (replay) return planReplay(description, boards, replay, lead);
  if (boards.length === 0) return { description, feeds: [], notes: [] };

  const stations = boards.map((board) => board.stations);
  const start = description.clock.start ?? DEFAULT_START;
  const feed = syntheticFeed({ rate: SAMPLE_RATE, stations: sum(stations), start });
  return {
    description: withSettings(description, { "clock.start": formatInstant(start) }),
    feeds: share(feed, stations),
    notes: feed.notes,
  };
}

function planReplay(
  description: Description,
  boards: readonly Strapping[],
  replay: Replay,
  lead: Nanoseconds,
): TelemetryPlan {
  if (boards.length === 0) throw new InputError("this system has no DTI-11B to send a replay to; leave the replay out");
  const feed = replayFeed(replay.traces, {
    rate: SAMPLE_RATE,
    stations: sum(boards.map(({ most }) => most)),
    map: replay.map,
  });
  const notes = [...feed.notes];
  const earlyEnough = Math.floor((feed.start - lead / MICROSECOND) / MICROSECONDS_PER_SECOND) * MICROSECONDS_PER_SECOND;
  const start = description.clock.start ?? earlyEnough;
  if (start >= feed.end) {
    const cause = `the replay ends at ${formatInstant(feed.end)}, before the power comes on`;
    throw new InputError(
      `${cause}; set clock.start earlier, or leave it out`,
      description.source.locate(["clock", "start"]),
    );
  }

  const overrides: Record<string, unknown> = { "clock.start": formatInstant(start) };
  let missing =
    1 + Math.max(...feed.channels.map(({ station }) => station)) - sum(boards.map(({ stations }) => stations));
  const stations = boards.map((board) => {
    const added = Math.max(0, Math.min(missing, board.most - board.stations));
    missing -= added;
    if (added > 0) {
      overrides[`${board.name}.stations`] = board.stations + added;
      notes.push(`${board.name} is strapped for ${counted(board.stations + added, "station")}, to fit the replay`);
    }
    return board.stations + added;
  });
  return { description: withSettings(description, overrides), feeds: share(feed, stations), notes };
}

function strappingsOf(description: Description): Strapping[] {
  return description.boards
    .filter(({ type }) => type === DTI_11B)
    .map(({ name, settings }) => {
      const { stations } = settings as DtiSettings;
      return { name, stations, most: isChosen(description, `${name}.stations`) ? stations : MOST_STATIONS };
    });
}

/** Each board takes the next stations, as many as it is strapped for. */
function share(feed: Feed, stations: readonly number[]): Feed[] {
  return stations.map((count, board) => {
    const first = sum(stations.slice(0, board));
    const channels = feed.channels
      .filter(({ station }) => station >= first && station < first + count)
      .map((channel) => ({ ...channel, station: channel.station - first, read: channel.read.bind(channel) }));
    return { ...feed, channels };
  });
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
