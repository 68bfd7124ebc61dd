// Calls each synchronous member on each part of a pipeline whose stream is parked in one way.
//   node test/scripts/parked.js <way>
// Prints the slowest call, how each member fared, and the members that it has no call for.
const { setTimeout: sleep } = require('node:timers/promises');
const gst = require('gst-node');
const { BaseTransform, registerElement } = require('gst-node/base');
const controller = require('gst-node/controller');

const { launch, make } = gst;
const never = () => new Promise(() => {});
let parkIn;
let onParked;
const park = () => (onParked(), never());

registerElement(
  'parking',
  class extends BaseTransform {
    transformInPlace() {
      return parkIn === 'data' ? park() : undefined;
    }
    transformCaps(_, caps) {
      return parkIn === 'caps' ? park() : caps;
    }
  },
);

// The filter holds its lock while it pushes, and so does the muxer.
const chain = (end) =>
  launch(`audiotestsrc ! audio/x-raw,format=F32LE ! tee name=t ! audiowsinclimit ! volume
    ! matroskamux streamable=true ! identity name=gate ! parking ! ${end}
    appsrc name=in ! fakesink async=false`);

async function playUntilParked(pipeline, prepare) {
  await pipeline.play();
  await new Promise((resolve) => {
    onParked = resolve;
    prepare();
  });
  return pipeline;
}

async function untilWaitingFor(pipeline, reason) {
  while (!pipeline.diagnose().elements.some(({ waitsFor }) => waitsFor === reason)) await sleep(5);
  await sleep(50);
  return pipeline;
}

const WAYS = {
  async paused() {
    const pipeline = chain('fakesink');
    await pipeline.pause();
    return untilWaitingFor(pipeline, 'play');
  },
  async 'full appsink'() {
    const pipeline = chain('appsink max-buffers=1 sync=false');
    await pipeline.play();
    return untilWaitingFor(pipeline, 'reader');
  },
  async 'blocked pad'() {
    const pipeline = chain('fakesink');
    await pipeline.play();
    await pipeline.element('gate').pad('src').block();
    return untilWaitingFor(pipeline, 'block');
  },
  method: () => playUntilParked(chain('fakesink'), () => (parkIn = 'data')),
  listener() {
    const pipeline = chain('fakesink');
    return playUntilParked(pipeline, () => pipeline.element('gate').on('handoff', park));
  },
  interceptor() {
    const pipeline = chain('fakesink');
    const intercept = () => pipeline.element('gate').pad('src').intercept({ sample: park });
    return playUntilParked(pipeline, intercept);
  },
  // interleave holds its object lock while it asks its peer for caps.
  async 'object lock'() {
    const pipeline = launch('audiotestsrc name=gate ! interleave ! parking ! fakesink');
    await new Promise((resolve) => {
      [parkIn, onParked] = ['caps', resolve];
      pipeline.play().catch(() => {});
    });
    return pipeline;
  },
  async "playbin's lock"() {
    const player = launch('playbin uri=testbin://audio audio-sink=fakesink');
    await new Promise((resolve) => {
      onParked = resolve;
      player
        .on('source-setup', park)
        .play()
        .catch(() => {});
    });
    return player;
  },
};

const read = (name) => (object) => object[name];
const getters = (...names) => Object.fromEntries(names.map((name) => [name, read(name)]));
const listener = () => {};
const propertiesOf = (object, flag) =>
  object.properties().filter((property) => property[flag] && property.name !== 'name');

/** Calls by member. One that gives functions stands for a call of each. */
const CALLS = {
  GstObject: {
    ...getters('name'),
    properties: (object) => object.properties(),
    get: (object) =>
      propertiesOf(object, 'readable').map(
        ({ name }) =>
          () =>
            object.get(name),
      ),
    set: (object) =>
      propertiesOf(object, 'writable')
        .filter(({ type }) => /^g(u?int|double|float|boolean)/.test(type))
        .map(
          ({ name }) =>
            () =>
              object.set(name, name === 'length' ? 201 : object.get(name)),
        ),
    on: (object) => object.on('notify::name', listener),
    once: (object) => object.once('notify::name', listener),
    off: (object) => object.off('notify::name', listener),
    action: (object) =>
      object.action(
        object.factory === 'playbin' ? 'get-audio-tags' : 'pull-sample',
        ...(object.factory === 'playbin' ? [0] : []),
      ),
  },
  Element: {
    ...getters('factory', 'pads'),
    pad: (element) => element.pad('sink'),
    setTags: (element) => element.setTags({ title: 'Parked' }),
    setChapters: (element) => element.setChapters([]),
    loadPreset: (element) => element.loadPreset('rock'),
    setContext: (element) => element.setContext({ name: 'parked' }),
    requestPad: (element) => ['src_%u', 'audio_%u'].map((name) => () => element.requestPad(name)),
    link(element, pipeline) {
      const [before, after] = [make('audiotestsrc'), make('fakesink')];
      return [
        () => pipeline.add(before, after),
        () => before.link(element),
        () => element.link(after),
      ];
    },
  },
  Bin: {
    ...getters('elements'),
    element: (bin) => bin.element('gate'),
    add: (bin) => bin.add(make('identity', { name: 'added' })),
    ghostPad: (bin) => bin.ghostPad('ghost', bin.element('added').pad('src')),
  },
  Pipeline: {
    ...getters('bus', 'state', 'position', 'duration'),
    ...getters('streams', 'clock', 'baseTime', 'runningTime'),
    useClock: (pipeline) => pipeline.useClock(gst.Clock.system),
    diagnose: (pipeline) => pipeline.diagnose(),
    toDot: (pipeline) => pipeline.toDot(),
  },
  AppSink: {
    ...getters('dropped'),
    samples: (sink) => sink.samples().return(),
    readable: (sink) => sink.readable().destroy(),
  },
  AppSrc: {
    push: (source) => void source.push(new Float32Array(80)).catch(() => {}),
    allocate: (source) => source.allocate(8),
    writable: (source) => source.writable(),
    end: (source) => source.end(),
  },
  Pad: {
    ...getters('direction', 'caps', 'peer', 'streamId'),
    offset: (pad) => void (pad.offset += 0n),
    queryCaps: (pad) => pad.queryCaps(),
    observe: (pad) => pad.observe(listener)(),
    observeEvents: (pad) => pad.observeEvents(listener)(),
    intercept: (pad) => pad.intercept({ sample: listener, event: listener })(),
    link: (pad) => pad.link(pad.peer ?? pad),
    unlink: (pad) => pad.unlink(),
  },
};

function automationCalls(object) {
  return controller.controllableProperties(object).flatMap((name) => {
    let automation;
    return [
      () => (automation = controller.automate(object, name, [[0, object.get(name)]])),
      () => automation?.now,
      () => controller.syncValues(object, 1),
      () => controller.getControlBinding(object, name)?.valueAt(1),
      () => controller.removeControlBinding(object, name),
    ];
  });
}

function untriedMembers() {
  return Object.entries(CALLS).flatMap(([kind, calls]) =>
    Object.entries(Object.getOwnPropertyDescriptors(gst[kind].prototype))
      .filter(
        ([name, { value }]) => !(name in calls) && value?.constructor.name !== 'AsyncFunction',
      )
      .map(([name]) => `${kind}.${name}`)
      .filter((member) => !/\.constructor$|^Pipeline\.(run|play|pause)$/.test(member)),
  );
}

async function main(way) {
  const pipeline = await WAYS[way]();
  const report = { slowestMs: 0, slowest: '', calls: 0, busy: [], strange: [] };
  const attempt = (label, call) => {
    const began = performance.now();
    let result;
    try {
      result = call();
    } catch (error) {
      if (error.code === 'busy') report.busy.push(label);
      else if (!/^(Gst|Range)Error$/.test(error.name)) report.strange.push(`${label}: ${error}`);
    }
    const took = Math.round(performance.now() - began);
    if (took > report.slowestMs) Object.assign(report, { slowestMs: took, slowest: label });
    report.calls++;
    if (Array.isArray(result) && typeof result[0] === 'function')
      for (const next of result) attempt(label, next);
    return result;
  };
  const elements = [pipeline, ...pipeline.elements];
  const pads = elements.flatMap(
    (element) => attempt(`${element.name} pads`, () => element.pads) ?? [],
  );
  const objects = [...elements, ...pads];
  for (const object of objects) attempt(`${object.name} automation`, () => automationCalls(object));
  for (const [kind, calls] of Object.entries(CALLS))
    for (const [member, call] of Object.entries(calls))
      for (const object of objects.filter((object) => object instanceof gst[kind]))
        attempt(`${object.name} ${member}`, () => call(object, pipeline));
  parkIn = undefined;
  await pipeline.close();
  console.log(JSON.stringify({ ...report, untried: untriedMembers() }));
}

void main(process.argv[2]);
