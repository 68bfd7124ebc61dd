// Rows of descriptions with what GStreamer 1.22.0 answered to each.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  check,
  format,
  fromArgv,
  fromShell,
  toDescription,
  toGraph,
  toShell,
} from 'gst-node/launch';

import { ROOT } from '../support';
import { catalog, meaningOf, verdictOf } from './support';

const rowsOf = (path: string) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** The links that only running code can refuse. docs/descriptions.md says why. */
const NEEDS_RUNNING_CODE = [
  /^fakesrc ! a\/b ! queue ! c\/d/,
  /deinterleave name=d interleave name=i/,
];

/** A link's capsfilter is no element of a graph, and the factory for a URI is GStreamer's to choose. */
function differenceInElements({ description, factories }) {
  const ours = toGraph(description, { catalog }).elements.map(({ factory }) => factory);
  const theirs = [...factories];
  const missing = ours.filter(
    (factory) => factory && !theirs.splice(theirs.indexOf(factory) >>> 0, 1).length,
  );
  const extra = theirs
    .filter((factory) => factory !== 'capsfilter')
    .slice(ours.filter((f) => !f).length);
  return [...missing, ...extra];
}

function agreesWith(rows) {
  const accepted = rows.filter(({ verdict }) => verdict === 'ok');
  const failing = (some, isRight) =>
    some.filter((row) => !isRight(row)).map((row) => row.description);

  test('the first error is the one that GStreamer gives', () => {
    const expected = ({ description, verdict }) =>
      verdict === 'link' && NEEDS_RUNNING_CODE.some((pattern) => pattern.test(description))
        ? 'ok'
        : verdict;
    expect(failing(rows, (row) => verdictOf(row.description) === expected(row))).toEqual([]);
  });

  test('accepted rows make the same elements', () => {
    expect(accepted.length).toBeGreaterThan(100);
    expect(failing(accepted, (row) => differenceInElements(row).length === 0)).toEqual([]);
  });

  test('with no catalog, accepted rows have no error', () => {
    expect(
      failing(accepted, (row) => check(row.description).every((d) => d.severity !== 'error')),
    ).toEqual([]);
  });

  test('accepted rows keep their meaning when formatted, or written for a shell', () => {
    for (const { description } of accepted) {
      for (const text of [
        format(description),
        format(description, { multiline: true }),
        fromShell(toShell(description)),
      ]) {
        expect([description, meaningOf(text)]).toEqual([description, meaningOf(description)]);
      }
    }
  });

  test('accepted rows are still accepted when written from their graph', () => {
    // A reference cannot tell two elements of one name apart.
    const plain = accepted.filter(({ description }) => !/name=x .*name=x/.test(description));
    expect(
      failing(plain, (row) => verdictOf(toDescription(toGraph(row.description))) === 'ok'),
    ).toEqual([]);
  });
}

describe('quirks', () => {
  const rows = rowsOf(join(__dirname, 'quirks.jsonl'));
  agreesWith(rows);

  test('arguments become the same description', () => {
    const given = rows.filter(({ argv }) => argv);
    expect(given.map(({ argv }) => fromArgv(argv))).toEqual(
      given.map(({ description }) => description),
    );
  });

  test('strings get the same value', () => {
    const given = rows.filter(({ property, inspect }) => property === 'location' && inspect);
    const values = given.map(
      ({ description }) => toGraph(description).elements[0].properties.location,
    );
    expect(values).toEqual(given.map(({ inspect }) => inspect.value));
  });

  test('what GLib warns of is a warning here', () => {
    const silent = rows.filter(
      (row) => row.glibWarning && check(row.description, { catalog }).length === 0,
    );
    expect(silent).toEqual([]);
  });
});

// Other people's text, which is not ours to ship.
const REAL = join(ROOT, '..', 'shared', 'launch', 'real-pipelines.jsonl');

if (existsSync(REAL)) {
  describe('published commands', () => {
    const rows = rowsOf(REAL);
    agreesWith(rows);

    test('become the same description', () => {
      expect(rows.map(({ shell }) => fromShell(shell))).toEqual(
        rows.map(({ description }) => description),
      );
    });
  });
} else {
  test.todo('published commands: skipped, since ../shared/launch/real-pipelines.jsonl is absent');
}
