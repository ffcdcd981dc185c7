import { assign, enqueueActions, setup } from "xstate";
import type { Command } from "../../../hw/contract/command.js";
import { sum } from "../../../hw/contract/counts.js";
import type { EpochEvent, Statechart } from "../../definition/policy.js";

/** One service in one epoch. Its slack is 1 less its latency over its target. */
export interface Standing {
  readonly latency: number;
  readonly slack: number;
  readonly meanSlack: number;
}

type Standings = readonly Standing[];

/** Each service's ways, and the point of the DVFS table that they all run at. */
export interface Holdings {
  readonly ways: readonly number[];
  readonly point: number;
}

export interface Resources {
  readonly initial: Holdings;
  readonly kinds: readonly ("cache" | "frequency")[];
  readonly allWays: number;
  readonly points: number;
  readonly seed: number;
  commands(next: Holdings, current: Holdings): readonly Command[];
}

interface Context {
  readonly holdings: Holdings;
  /** The holdings before the present trial, which an undo restores. */
  readonly before: Holdings;
  /** Per service: the kind of resource that it tries next. */
  readonly turns: readonly number[];
  readonly service: number;
  readonly latency: number;
  /** The epochs in this state, and those of them that spoke for undoing or keeping the step. */
  readonly epochs: number;
  readonly votes: number;
  readonly lockedFor: number;
}

const [SHORT, AMPLE] = [0.05, 0.2];
const [TRIAL, MAJORITY, LOCK] = [5, 3, 100];

type Trial = Pick<Context, "holdings" | "service" | "latency" | "turns">;

/** One unit more or less of one kind. A way comes from the pool, or else from the most slack. */
function stepped(
  { ways, point }: Holdings,
  kind: Resources["kinds"][number],
  { service, by, standings }: { service: number; by: number; standings: Standings },
  { allWays, points }: Resources,
): Holdings | undefined {
  if (kind === "frequency") {
    return point + by >= 0 && point + by < points ? { ways, point: point + by } : undefined;
  }
  const next = ways.with(service, ways[service] + by);
  if (sum(next) <= allWays) return next[service] > 0 ? { ways: next, point } : undefined;
  const [donor] = [...ways.keys()]
    .filter((other) => other !== service && ways[other] > 1)
    .sort((a, b) => standings[b].meanSlack - standings[a].meanSlack);
  return donor === undefined ? donor : { ways: next.with(donor, ways[donor] - 1), point };
}

/** A step up for the service that is shortest, or down for the one with the most to spare. */
function trialOf(
  context: Context,
  standings: Standings,
  by: number,
  resources: Resources,
): Trial | undefined {
  const isDue = ({ slack, meanSlack }: Standing): boolean =>
    by > 0 ? Math.max(slack, meanSlack) < SHORT : Math.min(slack, meanSlack) > AMPLE;
  const due = [...standings.keys()]
    .filter((service) => isDue(standings[service]))
    .sort((a, b) => by * (standings[a].meanSlack - standings[b].meanSlack));
  const { kinds } = resources;
  for (const service of due) {
    for (const skipped of kinds.keys()) {
      const turn = (context.turns[service] + skipped) % kinds.length;
      const holdings = stepped(
        context.holdings,
        kinds[turn],
        { service, by, standings },
        resources,
      );
      const { latency } = standings[service];
      if (holdings) return { holdings, service, latency, turns: context.turns.with(service, turn) };
    }
  }
  return undefined;
}

function isAnyShort(standings: Standings): boolean {
  return standings.some(({ slack }) => slack < SHORT);
}

/** PARTIES's manager: one step at a time, watched for five epochs. */
export function trials(resources: Resources): Statechart<Standings> {
  const types: { context?: Context; events?: EpochEvent<Standings>; emitted?: Command } = {};
  const { initial, kinds, seed } = resources;
  return setup({
    types,
    guards: {
      canHelpAShortService: ({ context, event }) => !!trialOf(context, event.signal, 1, resources),
      canTakeFromAnAmpleOne: ({ context, event: { signal } }) =>
        context.lockedFor === 0 &&
        !signal.some(({ slack, meanSlack }) => Math.max(slack, meanSlack) < SHORT) &&
        !!trialOf(context, signal, -1, resources),
      trialIsOver: ({ context }) => context.epochs >= TRIAL,
      itDidNotHelp: ({ context }) => context.epochs >= TRIAL && context.votes < MAJORITY,
      itDidHarm: ({ context }) => context.epochs >= TRIAL && context.votes >= MAJORITY,
      hasRecovered: ({ context, event }) =>
        context.epochs >= (isAnyShort(event.signal) ? 2 * TRIAL : TRIAL),
    },
    actions: {
      step: assign(({ context, event }, by: number) => ({
        before: context.holdings,
        ...trialOf(context, event.signal, by, resources),
      })),
      undoAndLock: assign(({ context: { holdings, before } }) => ({
        holdings: before,
        before: holdings,
        lockedFor: LOCK,
      })),
      nextResource: assign(({ context: { turns, service } }) => ({
        turns: turns.with(service, (turns[service] + 1) % kinds.length),
      })),
      startCounting: assign({ epochs: 0, votes: 0 }),
      count: assign(({ context: { epochs, lockedFor } }) => ({
        epochs: Math.min(epochs + 1, 2 * TRIAL),
        lockedFor: Math.max(0, lockedFor - 1),
      })),
      voteIfFaster: assign(({ context: { votes, service, latency }, event }) => ({
        votes: votes + (event.signal[service].latency < latency ? 1 : 0),
      })),
      voteIfAnyShort: assign(({ context: { votes }, event }) => ({
        votes: votes + (isAnyShort(event.signal) ? 1 : 0),
      })),
      publish: enqueueActions(({ context: { holdings, before }, enqueue }) => {
        for (const command of resources.commands(holdings, before)) enqueue.emit(command);
      }),
    },
  }).createMachine({
    context: {
      holdings: initial,
      before: initial,
      turns: initial.ways.map((_, service) => (seed + service) % kinds.length),
      ...{ service: 0, latency: 0, epochs: 0, votes: 0, lockedFor: 0 },
    },
    entry: "publish",
    initial: "idle",
    states: {
      idle: {
        on: {
          epoch: [
            {
              guard: "canHelpAShortService",
              target: "checkingUp",
              actions: ["count", { type: "step", params: 1 }, "publish"],
            },
            {
              guard: "canTakeFromAnAmpleOne",
              target: "checkingDown",
              actions: [{ type: "step", params: -1 }, "publish"],
            },
            { actions: "count" },
          ],
        },
      },
      checkingUp: {
        entry: "startCounting",
        on: { epoch: { actions: ["count", "voteIfFaster"] } },
        always: [
          { guard: "itDidNotHelp", target: "idle", actions: "nextResource" },
          { guard: "trialIsOver", target: "idle" },
        ],
      },
      checkingDown: {
        entry: "startCounting",
        on: { epoch: { actions: ["count", "voteIfAnyShort"] } },
        always: [
          {
            guard: "itDidHarm",
            target: "recovering",
            actions: ["undoAndLock", "nextResource", "publish"],
          },
          { guard: "trialIsOver", target: "idle" },
        ],
      },
      recovering: {
        entry: "startCounting",
        on: { epoch: { actions: "count" } },
        always: { guard: "hasRecovered", target: "idle" },
      },
    },
  });
}
