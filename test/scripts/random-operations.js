// All that random.js can do to a pipeline.
const { Bin, Clock, make, onLog, watchDevices } = require('gst-node');
const { automate } = require('gst-node/controller');
const { work } = require('./work');

/**
 * Operations by name. Listeners now and then call `perform`, which runs a random one. `logs` collects
 * the functions that remove log listeners, since those outlive the pipeline.
 */
function operationsOn(pipeline, random, perform, logs) {
  const elements = pipeline.elements;
  const named = Object.fromEntries(elements.map((element) => [element.name, element]));
  const { t: tee, gate, v: volume, filter, mix, d: decoder, in: source, out: sink } = named;
  const anyPad = () => random.pick(random.pick(elements).pads) ?? gate.pad('src');
  const mayAbort = () =>
    random.chance(0.3) ? { signal: AbortSignal.timeout(random.below(50)) } : {};
  const undoable = [];
  const branches = [];
  let feed;

  const listener = () => {
    if (random.chance(0.002)) return new Promise(() => {});
    return random.chance(0.05) ? perform() : random.dawdle();
  };
  const listen = (element, signal) => {
    if (undoable.length > 4) return;
    element.on(signal, listener);
    undoable.push(() => element.off(signal, listener));
  };
  const attach = async (branch) => {
    pipeline.add(branch);
    await branch.syncState();
    branches.push(tee.link(branch));
  };
  decoder?.on('pad-added', () => random.dawdle());

  return {
    play: () => pipeline.play(mayAbort()),
    playAgain: () => pipeline.play(),
    pause: () => pipeline.pause(mayAbort()),
    // After a flush, the filter pushes what it holds ahead of the new segment, and GStreamer warns.
    seek: () => filter ?? pipeline.seek(random.below(100) / 100, mayAbort()),
    loop: () => filter ?? pipeline.seek(0.1, { stop: 0.3, loop: true, ...mayAbort() }),
    setRate: () => filter ?? pipeline.setRate(random.pick([0.5, 1, 4]), mayAbort()),
    step: () => pipeline.step(1 + random.below(3), mayAbort()),
    stop: () => pipeline.stop(),
    finish: () => pipeline.finish({ timeoutMs: random.below(300) }),
    run: () =>
      pipeline.run({ ...mayAbort(), onProgress() {}, stallTimeoutMs: 50 + random.below(500) }),
    look: () => [pipeline.position, pipeline.duration, pipeline.state, pipeline.diagnose()],
    useClock: () => pipeline.useClock(random.pick([Clock.system, null])).runningTime,
    query: () => random.pick(elements).query(random.pick(['latency', 'seeking', 'buffering'])),
    setContext: () => random.pick([pipeline, ...elements]).setContext({ name: 'random' }),
    log: () => logs.length > 1 || logs.push(onLog('GST_STATES:4', () => {})),
    endLog: () => logs.pop()?.(),
    listenToBus: () => pipeline.bus.on('state-changed', () => work(1)),
    watchDevices: () => watchDevices({ classes: 'No/Such' }).return(),
    draw: () => pipeline.toDot(),
    get() {
      const element = random.pick(elements);
      return element.get(random.pick(element.properties().filter(({ readable }) => readable)).name);
    },
    set() {
      volume?.set('volume', random.below(10) / 10);
      // Below 32, GStreamer's filter frees its frequency response twice.
      filter?.set('length', 33 + 2 * random.below(50));
    },
    automate: () => volume && automate(volume, 'volume').rampTo(random.below(10) / 10, 0.1),
    queryCaps: () => anyPad().queryCaps(),
    listen: () => listen(gate, 'handoff'),
    listenForData: () => source && listen(source, 'need-data'),
    observe: () => undoable.push(anyPad().observe(() => random.dawdle(), { borrow: true })),
    intercept() {
      const decide = async () => (await listener(), random.chance(0.1) ? 'drop' : undefined);
      const event = async () => void (await random.dawdle());
      if (undoable.length <= 4) undoable.push(gate.pad('src').intercept({ sample: decide, event }));
    },
    block: async () => undoable.push((await gate.pad('src').block(mayAbort())).release),
    undo: () => undoable.splice(0).forEach((undo) => undo()),
    sendEvent: () => pipeline.sendEvent({ type: 'custom-downstream', name: 'random' }),
    push: () => source?.push(new Float32Array(400), mayAbort()),
    pull: () => sink?.pull(mayAbort()),
    pullAction: () => sink?.action('pull-sample'),
    async requestPad() {
      const element = mix ?? tee;
      await element.releasePad(element.requestPad(mix ? 'sink_%u' : 'src_%u'));
    },
    addBranch() {
      const end = `${random.pick(['fakesink', 'sluggishsink'])} async=${random.chance(0.3)}`;
      return attach(Bin.parse(`queue ! ${end}`));
    },
    async addUnlinkedBranch() {
      const branch = Bin.parse('queue ! fakesink sync=true');
      pipeline.add(branch);
      await branch.syncState();
      undoable.push(() => perform(['linkLate', () => branches.push(tee.link(branch))]));
    },
    async addBranchThatCannotStart() {
      const branch = Bin.parse('queue ! filesink name=refuser location=/no/such/folder/file');
      pipeline.add(branch);
      await branch.syncState().finally(() => pipeline.remove(branch));
    },
    addBranchThatFails: () =>
      attach(
        Bin.parse(`queue ! identity error-after=${1 + random.below(20)} ! fakesink async=false`),
      ),
    async addBranchAgain() {
      const branch = branches.pop();
      if (branch) await Promise.all([pipeline.remove(branch), attach(branch)]);
    },
    // The source's streaming thread is often in the sink, where it stays blocked while the pipeline is paused.
    async addSourceAgain() {
      if (!feed) {
        feed = [Bin.parse('audiotestsrc ! queue'), make('fakesink', { sync: true, async: false })];
        pipeline.add(...feed);
      }
      const [from, to] = feed;
      const removed = pipeline.remove(from);
      const putBack = async () => {
        pipeline.add(from);
        from.link(to);
        await to.syncState();
        await from.syncState();
      };
      await Promise.all([removed, putBack()]);
    },
    drainBranch: () => branches.at(-1)?.drain(mayAbort()),
    async removeBranch() {
      const branch = branches.pop();
      if (branch) await pipeline.remove(branch);
    },
  };
}

module.exports = { operationsOn };
