// Says why nothing moves, in words from which a newcomer can mend the pipeline.
import {
  idleInputsOf,
  waitsOutside,
  type Waiter,
  type WaitGraph,
  type WaitReason,
} from './wait-graph';

const MAX_NAMED = 4;

const OUTSIDE: Partial<Record<WaitReason, (name: string) => string>> = {
  callback: (name) => `${name} waits for one of your listeners or methods`,
  block: (name) => `a pad of ${name} is blocked`,
  reader: (name) => `the appsink ${name} waits to be read`,
  writer: (name) => `the appsrc ${name} waits for a push, or for end()`,
  itself: (name) => `${name} is at work, or waits for the clock, a device or the network`,
  play: (name) => `${name} is paused`,
};

const NO_LIMITS = 'max-size-buffers=0 max-size-bytes=0 max-size-time=0';

function list(items: string[]): string {
  const unique = [...new Set(items)];
  const more = unique.length > MAX_NAMED ? [`${unique.length - MAX_NAMED} more`] : [];
  const shown = [...unique.slice(0, MAX_NAMED), ...more];
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}

const sentence = (text: string): string => text && `${text}.`;

/** The name under which the user knows it, who did not make what is inside a decodebin. */
const knownAs = ({ name, owner }: Waiter): string => owner ?? name;

function fullQueues(elements: Waiter[]): string[] {
  return elements.flatMap(({ levels, owner }) =>
    levels
      .filter(({ isFull }) => isFull)
      .map(({ name, buffers, bytes, time }) => {
        const amounts = `${buffers} buffers, ${Math.round(bytes / 1000)} kB, ${(time / 1e9).toFixed(1)} s`;
        return `${owner ? `a queue in ${owner}` : name} is full (${amounts})`;
      }),
  );
}

/** The sinks that have nothing, and the inputs for which a muxer or a mixer holds back the others. */
function starved(elements: Waiter[]): string[] {
  return elements.flatMap((element) => {
    const idle = idleInputsOf(element);
    if (element.isSink) return idle.length > 0 ? [knownAs(element)] : [];
    const holdsBack =
      element.pads.some((pad) => pad.isStreaming) && element.reason !== 'downstream';
    return holdsBack ? idle.map((pad) => element.owner ?? `${element.name}.${pad.name}`) : [];
  });
}

/** The pads of tees and demuxers whose one thread has gone into a branch with no queue. */
function unqueuedBranches(graph: WaitGraph, elements: Waiter[]): string[] {
  const endsInQueue = (element: Waiter): boolean =>
    element.levels.length > 0 || (element.reason === 'downstream' && element.on.every(endsInQueue));
  return elements
    .filter(
      ({ pads, levels }) => levels.length === 0 && pads.filter((pad) => !pad.isInput).length > 1,
    )
    .filter((fork) => graph.pushingOutputsOf(fork).some((pad) => !endsInQueue(graph.peerOf(pad)!)))
    .map(knownAs);
}

const isTunable = ({ factory }: Waiter): boolean => /^x26[45]enc$/.test(factory ?? '');

function cures(graph: WaitGraph, elements: Waiter[]): string[] {
  const unlinked = elements.flatMap((element) =>
    idleInputsOf(element).flatMap((pad) =>
      pad.peer || element.owner ? [] : `${element.name}.${pad.name}`,
    ),
  );
  if (unlinked.length > 0)
    return [`Nothing is linked to ${list(unlinked)}: link it, or take that branch out`];
  const valves = elements.filter(({ factory, holdsBack }) => factory === 'valve' && holdsBack);
  if (valves.length > 0) {
    const cure = `Open ${list(valves.map(knownAs))}, or set drop-mode=transform-to-gap`;
    return [
      'A closed valve lets no data through',
      cure,
      'A sink that is to wait for it needs async=false',
    ];
  }
  const forks = unqueuedBranches(graph, elements);
  if (forks.length > 0) return [`Put a queue at the start of each branch of ${list(forks)}`];

  const full = elements.filter(({ levels }) => levels.some(({ isFull }) => isFull));
  const encoders = elements.filter(
    (element) =>
      element.reason === 'upstream' &&
      (isTunable(element) ? element.holdsBack : /enc(_|$)/.test(element.factory ?? '')),
  );
  const tunable = encoders.filter(isTunable);
  const names = (some: Waiter[]): string => list(some.map(knownAs));
  const [own, inner] = [full.filter(({ owner }) => !owner), full.filter(({ owner }) => owner)];
  const forked = inner.filter(({ factory }) => factory === 'multiqueue');
  const hasRoomAdvice = own.length > 0 || forked.length > 0;
  const advice = [
    encoders.length > 0 &&
      `An encoder such as ${knownAs(encoders[0]!)} takes many buffers before it gives one`,
    own.length > 0 && `Let ${names(own)} hold more, as with ${NO_LIMITS}`,
    own.length === 0 &&
      forked.length > 0 &&
      `Start each branch of ${names(forked)} with queue ${NO_LIMITS}`,
    tunable.length > 0 &&
      `${hasRoomAdvice ? 'Or give' : 'Give'} ${names(tunable)} tune=zerolatency`,
    encoders.length === 0 &&
      elements.some(({ reason, owner }) => reason === 'preroll' && !owner) &&
      'If a sink is not meant to get data yet, give it async=false',
  ].filter((text) => text !== false);
  const ended = elements.filter(({ reason, isBin }) => reason === 'nothing' && !isBin);
  if (advice.length > 0 || ended.length === 0) return advice;
  return [
    `No more will come from ${names(ended)}, and the end of the stream has not been passed on`,
  ];
}

/** What `elements`, which are closed under waiting, are held up by. One or more sentences. */
export function explainWaits(graph: WaitGraph, elements: Waiter[]): string {
  // A change of state that has not come back is only the effect, if anything else is waited for.
  const all = elements.filter(waitsOutside);
  const outside = all.length > 1 ? all.filter(({ isInJob, isInJs }) => !isInJob || isInJs) : all;
  if (outside.length > 0) {
    const waits = outside
      .slice(0, MAX_NAMED)
      .map((element) => OUTSIDE[element.reason]!(knownAs(element)));
    return sentence(`Now ${[...new Set(waits)].join('; ')}`);
  }
  const [full, empty] = [list(fullQueues(elements)), list(starved(elements))];
  const facts = [full, empty && `no data comes to ${empty}`].filter(Boolean).join(', while ');
  const opening = facts.startsWith('no data') ? `N${facts.slice(1)}` : facts;
  return [opening, ...cures(graph, elements)].map(sentence).filter(Boolean).join(' ');
}
