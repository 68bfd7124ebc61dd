// Automation files: all the automation of one pipeline, as JSON.
import { readFile, writeFile } from 'node:fs/promises';

import { checkBytes, type Bytes } from '../../common/bytes';
import {
  checkBoolean,
  checkRecord,
  checkString,
  outOfRange,
  show,
  wrongType,
} from '../../common/check';
import { GstError, messageOf } from '../../common/errors';
import { decodeText } from '../../common/text-file';
import type { GstObject } from '../../core/object/object';
import type { Handle } from '../../core/runtime/handle';
import { adopt, checkObject } from '../../core/runtime/wrappers';
import type { Bin } from '../../pipeline/bin';
import { native } from '../addon';
import { checkDrivable, findTarget, type Target } from '../control/target';
import { sourceFor, type AutomateOptions } from './automate';
import { Automation, automationsWithin } from './automation';
import type { AutomationSource } from './automation-source';
import { domainOf, type Domain } from './domain';
import { pathOf, restore, type AutomationEntry } from './entry';
import { parseJson } from './json';

/** The version that is written. */
const VERSION = 2;
/** The readable versions. Version 1 is version 2 without `perBuffer` and the properties of children. */
const VERSIONS = [1, VERSION] as const;
const ENTRY_KEYS = ['target', 'mode', 'tolerance', 'keyframes', 'lfo', 'disabled', 'perBuffer'];

/** The content of an automation file. */
export interface AutomationFile {
  /** For editors. */
  $schema?: string;
  version: (typeof VERSIONS)[number];
  automations: AutomationEntry[];
}

/** Runs `read`, and puts `place` before the message of its failure. A bad value is `syntax`. */
function at<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    const { code, span } =
      cause instanceof GstError ? cause : { code: 'syntax' as const, span: undefined };
    throw new GstError(code, `${place}: ${messageOf(cause)}`, { span });
  }
}

function checkEntry(value: unknown): void {
  const entry = checkRecord('the entry', value);
  const stray = Object.keys(entry).find((key) => !ENTRY_KEYS.includes(key));
  if (stray !== undefined) throw outOfRange('a key', `one of ${ENTRY_KEYS.join(', ')}`, stray);
  if (!/.\../.test(checkString('target', entry.target)))
    throw outOfRange('target', 'element.property or element.pad.property', entry.target);
  if ((entry.keyframes === undefined) === (entry.lfo === undefined))
    throw new TypeError('Expected either keyframes or lfo');
  if (entry.lfo !== undefined) checkRecord('lfo', entry.lfo);
  else if (!Array.isArray(entry.keyframes))
    throw wrongType('keyframes', 'an array', entry.keyframes);
  for (const key of ['disabled', 'perBuffer'])
    if (entry[key] !== undefined) checkBoolean(key, entry[key]);
}

function checkFile(value: unknown): AutomationFile {
  const automations = at('Not an automation file', () => {
    const { version, automations } = checkRecord('its content', value);
    const hint = (version as number) > VERSION ? '. It needs a newer gst-node' : '';
    if (!VERSIONS.some((known) => known === version))
      throw outOfRange('version', VERSIONS.join(' or '), version, hint);
    if (!Array.isArray(automations)) throw wrongType('automations', 'an array', automations);
    return automations as unknown[];
  });
  for (const [index, entry] of automations.entries())
    at(`automations[${index}]`, () => checkEntry(entry));
  return value as AutomationFile;
}

/** An element's name may contain dots, so the longest match with an element wins. */
function ownerAt(root: Handle, path: string): GstObject {
  const find = (name: string): Handle | undefined => {
    const id = name === root.name ? root.id : native().findElement(root.id, name);
    return id === 0 ? undefined : adopt(id);
  };
  const [, name = path, pad] = (find(path) ? null : /^(.*)\.(.*)$/s.exec(path)) ?? [];
  const element = (find(name)?.wrapper as Bin | undefined) ?? (root.wrapper as Bin).element(name);
  return pad === undefined ? element : element.pad(pad);
}

function targetAt(root: Handle, path: string): Target {
  const dot = path.lastIndexOf('.');
  return findTarget(ownerAt(root, path.slice(0, dot)), path.slice(dot + 1));
}

function prepare(root: Handle, entry: AutomationEntry): [Target, Domain, AutomationSource] {
  const { mode, tolerance, keyframes, lfo, disabled = false, perBuffer = false } = entry;
  const target = targetAt(root, entry.target);
  checkDrivable(target, perBuffer);
  const domain = domainOf(target);
  const course = lfo
    ? { ...lfo, timeShift: restore(lfo.timeShift) }
    : keyframes!.map((point) =>
        Array.isArray(point) ? [restore(point[0]), ...point.slice(1)] : point,
      );
  const options: AutomateOptions = {
    ...(mode !== undefined && { mode }),
    ...(tolerance !== undefined && { tolerance: restore(tolerance) }),
  };
  const source = sourceFor(target, domain, course, options);
  source.binding.disabled = disabled;
  return [target, domain, source];
}

/** A second entry for a property would replace the first. `indexes` has those that came before. */
function checkIsFirstFor(
  { owner, property }: Target,
  index: number,
  indexes: Map<string, number>,
): void {
  const key = `${owner.id} ${property.name}`;
  if (indexes.has(key))
    throw new RangeError(
      `automations[${indexes.get(key)}] is for the same property. Join their keyframes`,
    );
  indexes.set(key, index);
}

/** The automations of all that is in a pipeline or bin. */
export function automationsOf(pipeline: Bin): Automation[] {
  return automationsWithin(checkObject('pipeline', pipeline, 'GstBin'));
}

/** The text of a file with all the automation in a pipeline. */
export function formatAutomation(pipeline: Bin): string {
  const root = checkObject('pipeline', pipeline, 'GstBin');
  const entries = automationsWithin(root).map((automation) => {
    const path = pathOf(automation.parts[0]);
    if (targetAt(root, path).owner.wrapper !== automation.target)
      throw new GstError(
        'state',
        `${show(path)} could mean two elements. Give them distinct names`,
      );
    return automation.toJSON();
  });
  const lines = entries.map((entry) => JSON.stringify(entry));
  return `{"version":${VERSION},"automations":[\n${lines.join(',\n')}\n]}\n`;
}

/** Reads the text or bytes of a file. Values are checked when it is applied. */
export function parseAutomation(content: string | Bytes): AutomationFile {
  const bytes = typeof content === 'string' ? Buffer.from(content) : checkBytes('content', content);
  return checkFile(parseJson(decodeText(bytes)));
}

/**
 * Gives a pipeline all the automation in a file or, if any is at fault, none.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 * import { applyAutomation, parseAutomation } from 'gst-node/controller';
 *
 * await using pipeline = launch('audiotestsrc num-buffers=100 ! volume name=fader ! fakesink');
 * const file = parseAutomation(`{
 *   "version": 2,
 *   "automations": [{ "target": "fader.volume", "keyframes": [[0, 0], [2, 1]] }]
 * }`);
 * const [fade] = applyAutomation(pipeline, file);
 * fade.valueAt(1); // => 0.5
 * ```
 */
export function applyAutomation(pipeline: Bin, file: AutomationFile): Automation[] {
  const root = checkObject('pipeline', pipeline, 'GstBin');
  const prepared: [Target, Domain, AutomationSource][] = [];
  const indexes = new Map<string, number>();
  try {
    for (const [index, entry] of checkFile(file).automations.entries())
      at(`automations[${index}] (${entry.target})`, () => {
        prepared.push(prepare(root, entry));
        checkIsFirstFor(prepared[index]![0], index, indexes);
      });
  } catch (error) {
    for (const [, , source] of prepared) source.close();
    throw error;
  }
  return prepared.map((parts) => new Automation(...parts));
}

/**
 * Writes all the automation in a pipeline to a file.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 * import { automate, loadAutomation, saveAutomation } from 'gst-node/controller';
 *
 * await using pipeline = launch('audiotestsrc num-buffers=100 ! volume name=fader ! fakesink');
 * automate(pipeline.element('fader'), 'volume', [[0, 0], [2, 1]]);
 * await saveAutomation(pipeline, 'show.json');
 * (await loadAutomation('show.json')).automations[0].target; // => 'fader.volume'
 * ```
 */
export async function saveAutomation(pipeline: Bin, path: string | URL): Promise<void> {
  await writeFile(path, formatAutomation(pipeline));
}

/** Reads a file, for `applyAutomation`. */
export async function loadAutomation(path: string | URL): Promise<AutomationFile> {
  const bytes = await readFile(path);
  return at(String(path), () => parseAutomation(bytes));
}
