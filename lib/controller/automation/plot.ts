// Draws automations as SVG: a panel for each, over one axis of time.
import {
  checkNumber,
  checkOptions,
  checkRecord,
  checkString,
  outOfRange,
  wrongType,
} from '../../common/check';
import { checkTime, toSeconds, type Time } from '../../common/time';
import { isTextual } from '../control/target';
import { Automation } from './automation';
import { Curve, Oscillator, type AutomationSource } from './automation-source';
import { cssColour, pathOf } from './entry';

/** For `plot`. */
export interface PlotOptions {
  /** In pixels. 720. */
  width?: number;
  /** By default, up to the last keyframe, or for two periods of an LFO. */
  duration?: Time;
  /** The unit of each target, such as `{ 'src.freq': 'Hz' }`. Common ones are known by name. */
  units?: Record<string, string>;
}

const [LEFT, RIGHT, TITLE, PANEL, GAP, FOOT] = [84, 24, 28, 96, 10, 34];
const [INK, GRID] = ['#1f6feb', '#d8dee4'];
/** Dots for more keyframes than this would hide the line. */
const MAX_DOTS = 60;
/** About the width of one, in pixels. */
const LETTER = 7;

const UNITS: [RegExp, string][] = [
  [/freq|cutoff/, 'Hz'],
  [/^([xy]pos|width|height|offset-[xy])$/, 'px'],
  [/^(volume|amplification)$/, 'gain'],
  [/^alpha$/, 'opacity'],
  [/^band\d$/, 'dB'],
  [/^delay$/, 'ns'],
];

const escape = (text: string): string =>
  text
    .replace(/[\p{Control}\p{Surrogate}\ufffe\uffff]/gu, ' ')
    .replace(/[<>&"]/g, (c) => `&#${c.charCodeAt(0)};`);
const short = (value: number): string => String(Number(value.toPrecision(6)));
const px = (value: number): number => Math.round(value * 10) / 10;

const label = (x: number, y: number, anchor: string, text: string, more = ''): string =>
  `<text x="${px(x)}" y="${px(y)}" text-anchor="${anchor}"${more}>${escape(text)}</text>`;

/** About `count` round values from `min` to `max`. */
function ticks(min: number, max: number, count: number): number[] {
  const rough = max / count - min / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999)! * power;
  if (!(step > 0)) return [min];
  const first = Math.ceil(min / step - 1e-9);
  const length = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length: Math.min(length, count + 1) }, (_, at) => (first + at) * step);
}

const isText = ({ parts: [{ base }] }: Automation): boolean => isTextual(base);

function lengthOf(automation: Automation): number {
  const [, , source] = automation.parts;
  if (source instanceof Oscillator) return Math.min(1e9, 2 / source.lfo.frequency);
  // The last text needs room too.
  return toSeconds((source as Curve).pointBefore(2n ** 63n) ?? 0n) * (isText(automation) ? 1.2 : 1);
}

interface Frame {
  right: number;
  seconds: number;
  x: (time: number) => number;
}

type Point = readonly [seconds: number, value: number | null];

/** The times at which a course turns, which even samples would miss. */
function turnsOf(source: AutomationSource, seconds: number, columns: number): bigint[] {
  if (source instanceof Curve)
    return source.points.flatMap(([time]) => (time > 0n ? [time - 1n, time] : time));
  // Of a wave that is too fast to draw, one period in each column still fills the band that it covers.
  const { frequency, timeShift } = (source as Oscillator).lfo;
  const [period, shift] = [1 / frequency, toSeconds(timeShift)];
  const stride = Math.ceil((seconds * frequency) / columns) * period;
  const count = Math.ceil(seconds / stride) + 1;
  return Array.from({ length: count }, (_, at) => (shift % period) - period + at * stride)
    .flatMap((start) => [0.25, 0.5, 0.75, 1].map((phase) => start + phase * period))
    .filter((time) => time >= 1e-9 && time <= seconds)
    .flatMap((time) => [checkTime('time', time) - 1n, checkTime('time', time) + 1n]);
}

/** The course in order of time. Of each half pixel, only the ends and the extremes are kept. */
function trace(source: AutomationSource, seconds: number, width: number): Point[] {
  const count = Math.round(width) * 2;
  const end = checkTime('duration', seconds);
  const even = Array.from({ length: count + 1 }, (_, at) => (end * BigInt(at)) / BigInt(count));
  const times = BigUint64Array.from([
    ...even,
    ...turnsOf(source, seconds, width).filter((time) => time <= end),
  ]).sort();
  const columns = Array.from(even, (): Point[] => []);
  for (const time of times)
    columns[Number((time * BigInt(count)) / end)]!.push([toSeconds(time), source.numberAt(time)]);
  return columns.flatMap((points) => {
    const known = points.filter(([, value]) => value !== null).sort((a, b) => a[1]! - b[1]!);
    const kept = [points[0], known[0], known.at(-1), points.at(-1)];
    return points.filter((point) => kept.includes(point));
  });
}

function colourPanel(points: Point[], top: number, { x }: Frame): string[] {
  return points.slice(0, -1).flatMap(([time, argb], at) => {
    if (argb === null) return [];
    const [fill, opacity] = [cssColour(argb).slice(0, 7), short((argb >>> 24) / 255)];
    const width = px(x(points[at + 1]![0])) - px(x(time));
    return width > 0
      ? `<rect x="${px(x(time))}" y="${top}" width="${px(width)}" height="${PANEL}" fill="${fill}" fill-opacity="${opacity}" shape-rendering="crispEdges"/>`
      : [];
  });
}

/** A box for each text, with as much of it as fits. */
function textPanel(
  { parts: [, { decode }, source] }: Automation,
  top: number,
  { seconds, x }: Frame,
): string[] {
  const steps = (source as Curve).points.filter(
    ([time, place], at, all) => toSeconds(time) < seconds && place !== all[at - 1]?.[1],
  );
  return steps.flatMap(([time, place], at) => {
    const next = steps[at + 1];
    const [left, right] = [x(toSeconds(time)), x(next ? toSeconds(next[0]) : seconds)];
    const [text, room] = [[...String(decode(place))], Math.floor((right - left - 8) / LETTER)];
    if (text.length === 0) return [];
    const shown = text.length > room ? `${text.slice(0, room - 1).join('')}…` : text.join('');
    return [
      `<rect x="${px(left)}" y="${top + 30}" width="${px(Math.max(0.5, right - left))}" height="${PANEL - 60}" fill="${INK}" fill-opacity="0.1" stroke="${INK}"><title>${escape(text.join(''))}</title></rect>`,
      ...(room > 1 ? [label(left + 4, top + PANEL / 2 + 4, 'start', shown)] : []),
    ];
  });
}

function panel(automation: Automation, top: number, frame: Frame): string[] {
  const [, { kind, decode }, source] = automation.parts;
  const { right, seconds, x } = frame;
  if (isText(automation)) return textPanel(automation, top, frame);
  const samples = trace(source, seconds, right - LEFT);
  if (kind === 'colour') return colourPanel(samples, top, frame);
  const bottom = top + PANEL;
  const dots = (source instanceof Curve ? source.points : [])
    .map(([time, value]) => [toSeconds(time), value] as const)
    .filter(([time]) => time <= seconds);
  const values = samples.flatMap(([, value]) => value ?? []).sort((a, b) => a - b);
  const [min = 0, max = 0] = [values[0], values.at(-1)];
  const y = (value: number): number =>
    px(bottom - 6 - (PANEL - 12) * (max > min ? (value / 2 - min / 2) / (max / 2 - min / 2) : 0.5));
  const marks = kind === 'discrete' ? [...new Set(values)] : ticks(min, max, 4);
  const path = samples.map(([time, value], at) =>
    value === null
      ? ''
      : `${samples[at - 1]?.[1] === null || at === 0 ? 'M' : 'L'}${px(x(time))} ${y(value)}`,
  );
  return [
    ...marks.flatMap((value) => [
      `<path d="M${LEFT} ${y(value)}H${right}" stroke="${GRID}"/>`,
      label(
        LEFT - 6,
        y(value) + 4,
        'end',
        kind === 'discrete' ? String(decode(value)) : short(value),
      ),
    ]),
    `<path d="${path.join('')}" fill="none" stroke="${INK}" stroke-width="2"/>`,
    ...(dots.length > MAX_DOTS ? [] : dots).map(
      ([time, value]) => `<circle cx="${px(x(time))}" cy="${y(value)}" r="3" fill="${INK}"/>`,
    ),
  ];
}

/**
 * An SVG picture of automations, with axes and units.
 *
 * @example
 * ```ts
 * import { writeFile } from 'node:fs/promises';
 * import { make } from 'gst-node';
 * import { automate, plot } from 'gst-node/controller';
 *
 * const fade = automate(make('volume'), 'volume', [[0, 0], [2, 1], [3, 0.5]], { mode: 'cubic' });
 * await writeFile('fade.svg', plot([fade]));
 * ```
 */
export function plot(
  automations: readonly Automation<unknown, never>[],
  options?: PlotOptions,
): string {
  const all = automations as readonly Automation[];
  if (!Array.isArray(automations) || !Array.from(all).every((one) => one instanceof Automation))
    throw wrongType('automations', 'an array of automations', automations);
  const {
    width = 720,
    duration,
    units = {},
  } = checkOptions(options, ['width', 'duration', 'units']);
  checkRecord('units', units);
  const right = Math.round(checkNumber('width', width, 200, 10_000)) - RIGHT;
  const seconds =
    duration === undefined
      ? Math.max(0, ...all.map(lengthOf)) || 1
      : toSeconds(checkTime('duration', duration));
  if (seconds === 0) throw outOfRange('duration', 'a time of more than zero', duration);
  const x = (time: number): number => LEFT + ((right - LEFT) * time) / seconds;
  const times = ticks(0, seconds, Math.ceil((right - LEFT) / 70));
  const panels = all.flatMap((automation, index) => {
    const top = TITLE + index * (TITLE + PANEL + GAP);
    const path = pathOf(automation.parts[0]);
    const unit = Object.hasOwn(units, path)
      ? checkString(`the unit of ${path}`, units[path])
      : UNITS.find(([pattern]) => pattern.test(automation.property))?.[1];
    const grid = times.map((time) => `M${px(x(time))} ${top}v${PANEL}`).join('');
    return [
      label(LEFT, top - 8, 'start', unit ? `${path} (${unit})` : path, ' font-weight="bold"'),
      `<path d="${grid}" stroke="${GRID}"/>`,
      ...panel(automation, top, { right, seconds, x }),
      `<path d="M${LEFT} ${top}v${PANEL}H${right}" fill="none" stroke="#57606a"/>`,
    ];
  });
  const foot = all.length * (TITLE + PANEL + GAP);
  const size = `width="${right + RIGHT}" height="${foot + FOOT}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${right + RIGHT} ${foot + FOOT}" font-family="sans-serif" font-size="12" fill="#24292f">`,
    `<rect ${size} fill="#fff"/>`,
    ...panels,
    ...times.map((time) => label(x(time), foot + 6, 'middle', short(time))),
    label((LEFT + right) / 2, foot + 24, 'middle', 'stream time (s)'),
    '</svg>\n',
  ].join('\n');
}
