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
import { Automation } from './automation';
import { Curve, Oscillator } from './automation-source';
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

function lengthOf({ parts: [, , source] }: Automation): number {
  if (source instanceof Oscillator) return Math.min(1e9, 2 / source.lfo.frequency);
  return toSeconds((source as Curve).pointBefore(2n ** 63n) ?? 0n);
}

interface Frame {
  right: number;
  seconds: number;
  x: (time: number) => number;
}

function panel(automation: Automation, top: number, { right, seconds, x }: Frame): string[] {
  const [, { kind, decode }, source] = automation.parts;
  const bottom = top + PANEL;
  const count = Math.round(right - LEFT) * (kind === 'colour' ? 0.5 : 2);
  const samples = Array.from({ length: count + 1 }, (_, at) => (seconds * at) / count).map(
    (time) => [time, source.numberAt(time)] as const,
  );
  if (kind === 'colour') {
    return samples.slice(0, -1).flatMap(([time, argb]) => {
      if (argb === null) return [];
      const [fill, opacity] = [cssColour(argb).slice(0, 7), short((argb >>> 24) / 255)];
      return `<rect x="${px(x(time))}" y="${top}" width="2" height="${PANEL}" fill="${fill}" fill-opacity="${opacity}"/>`;
    });
  }
  const dots = (source instanceof Curve ? source.points : [])
    .map(([time, value]) => [toSeconds(time), value] as const)
    .filter(([time]) => time <= seconds);
  const values = [...samples, ...dots].flatMap(([, value]) => value ?? []).sort((a, b) => a - b);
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

/** An SVG picture of automations, with axes and units. */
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
