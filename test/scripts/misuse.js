// Calls every public member that reaches the addon with a wrong `this`, on closed objects, and with
// seeded nonsense for arguments. Prints what went otherwise than it should.
const fc = require('fast-check');
const gst = require('gst-node');
const base = require('gst-node/base');
const controller = require('gst-node/controller');

const CALLS_EACH = 40;

class Filter extends base.BaseTransform {
  transformInPlace() {}
}
class Source extends base.PushSrc {
  create() {
    return Buffer.of(1);
  }
}
class Parser extends base.BaseParse {
  handleFrame() {
    return { skip: 1 };
  }
}
class Mixer extends base.Aggregator {
  aggregate() {}
}
for (const Class of [Filter, Source, Parser, Mixer]) base.registerElement(Class.name, Class);

/** One of each kind of object, in a pipeline that is paused, and how to close them all. */
async function makeWorld() {
  const pipeline = gst.launch(
    'audiotestsrc ! volume name=v ! Filter name=f ! appsink name=out appsrc name=in ! ( name=bin Parser name=p ! Mixer name=m ) ! fakesink async=false',
  );
  await pipeline.pause();
  const volume = pipeline.element('v');
  const curve = new controller.InterpolationControlSource().set(0, 1);
  const owners = [
    pipeline,
    new Source(),
    curve,
    new controller.TriggerControlSource(),
    new controller.LFOControlSource(),
    new base.Adapter().push(Buffer.alloc(64)),
    new base.DataQueue(),
    new base.FlowCombiner(),
    await pipeline.element('out').pullPreroll(),
  ];
  const objects = [
    ...owners,
    ...['v', 'f', 'p', 'm', 'in', 'out', 'bin'].map((name) => pipeline.element(name)),
    volume.pad('src'),
    pipeline.bus,
    gst.Clock.system,
    new gst.Caps('a/b,n=[1,2]'),
    controller.automate(volume, 'volume', [[0, 1]]),
    new controller.DirectControlBinding(volume, 'mute', curve),
    ...[base.ByteReader, base.ByteWriter, base.BitReader, base.BitWriter].map(
      (Class) => new Class(Buffer.alloc(64)),
    ),
  ];
  const close = async () => {
    await pipeline.close();
    for (const owner of owners) owner[Symbol.dispose]();
  };
  return { objects, close };
}

function* membersOf(object) {
  const stops = [Object.prototype, require('node:events').prototype];
  for (
    let from = Object.getPrototypeOf(object);
    !stops.includes(from);
    from = Object.getPrototypeOf(from)
  ) {
    for (const [name, { value, get, set }] of Object.entries(
      Object.getOwnPropertyDescriptors(from),
    )) {
      if (name !== 'constructor')
        yield* [value, get, set].filter(Boolean).map((member) => [name, member]);
    }
  }
}

const detached = new Uint8Array(8);
structuredClone(detached.buffer, { transfer: [detached.buffer] });
const cycle = {};
cycle.name = cycle;
const NONSENSE = [
  ...[
    undefined,
    null,
    true,
    Symbol('x'),
    () => {},
    {},
    [],
    [[]],
    [[0, 0]],
    [0],
    cycle,
    detached,
    Buffer.alloc(3),
  ],
  ...[
    0,
    -0,
    -1,
    1,
    0.5,
    64,
    NaN,
    Infinity,
    -Infinity,
    1e308,
    5e-324,
    2 ** 31,
    2 ** 32,
    2 ** 53,
    -(2 ** 53),
  ],
  ...[0n, -1n, 2n ** 63n - 1n, 2n ** 64n, -(2n ** 70n)],
  ...[
    '',
    '\0',
    '\ud800',
    '%s%n',
    'x'.repeat(70_000),
    'volume',
    'src',
    'sink_%u',
    'eos',
    'uint8',
    'ANY',
    'a/b',
    'ok',
  ],
  ...[
    { size: 2 ** 40 },
    { pts: -1 },
    { signal: 1 },
    { sample: () => 'x', event: () => 'drop', upstream: true },
    { loop: true, stop: 1e-9 },
    { classes: 'No/Such' },
    { min: 0, max: 1e308 },
    { name: 'a', fields: { a: [[1], 'b'] } },
  ],
];

const report = { members: 0, calls: 0, tookWrongThis: [], strangeErrors: [] };

/** Whether the call was refused. A promise that is still pending a moment later was not. */
async function isRefused(label, call) {
  report.calls++;
  try {
    const result = call();
    if (result instanceof Promise)
      await Promise.race([result, new Promise((resolve) => setTimeout(resolve, 1))]);
    return false;
  } catch (error) {
    if (!/^(Type|Range|Gst)Error$/.test(error?.name))
      report.strangeErrors.push(`${label}: ${error}`);
    return true;
  }
}

const argumentsFor = (seed, objects) =>
  fc.sample(
    fc.array(
      fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...NONSENSE) }, fc.constantFrom(...objects)),
      { maxLength: 4 },
    ),
    { seed, numRuns: CALLS_EACH },
  );

async function main() {
  const closed = await makeWorld();
  await closed.close();
  let seed = Number(process.argv[2] ?? 0);

  for (const index of closed.objects.keys()) {
    const world = await makeWorld();
    const [object, dead] = [world.objects[index], closed.objects[index]];
    // Those that would end the object come last, so that the others meet it alive.
    const ends = ([name]) => /^(close|remove|release|giveBack)$/.test(name);
    const members = [...membersOf(object)].sort((a, b) => ends(a) - ends(b));
    for (const [name, member] of members) {
      const label = `${object.constructor.name}.${name}`;
      report.members++;
      const isOurs = !/^(create|transformInPlace|handleFrame|aggregate)$/.test(name);
      if (isOurs && !(await isRefused(label, () => member.call({}, 1))))
        report.tookWrongThis.push(label);
      for (const args of argumentsFor(seed++, [...world.objects, ...closed.objects])) {
        await isRefused(label, () => member.apply(object, args));
        await isRefused(label, () => member.apply(dead, args));
        await isRefused(label, () => member.apply(args[0], args));
      }
    }
    await world.close();
  }

  // These would take nonsense for the name of a file.
  const touchesFiles =
    /^(saveAutomation|loadAutomation|discover|typeFindFile|catalog|scanPlugins)$/;
  // No sound server of the machine's is to be asked for its devices.
  process.env.PULSE_SERVER = 'unix:/nonexistent';
  for (const [name, exported] of [gst, base, controller].flatMap(Object.entries)) {
    if (touchesFiles.test(name)) continue;
    const world = await makeWorld();
    report.members++;
    for (const args of argumentsFor(seed++, [...world.objects, ...closed.objects]))
      await isRefused(name, () =>
        /^[A-Z]/.test(name) ? new exported(...args) : exported(...args),
      );
    await world.close();
  }
  console.log(JSON.stringify(report));
  // Nonsense may have started pipelines, and left promises that wait.
  process.exit();
}

// A call that was left pending may fail when its object is closed.
process.on(
  'unhandledRejection',
  (error) => error?.name === 'GstError' || report.strangeErrors.push(String(error)),
);
main();
