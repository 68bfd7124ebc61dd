import { Caps } from 'gst-node';

const range = new Caps('video/x-raw,format={RGB,I420},width=[16,640],framerate=[1/1,60/1]');

test('fields are plain data', () => {
  expect(range.name).toBe('video/x-raw');
  expect(range.fields).toEqual({
    format: ['RGB', 'I420'],
    width: { min: 16, max: 640 },
    framerate: { min: { num: 1, den: 1 }, max: { num: 60, den: 1 } },
  });
  expect(new Caps('a/b(memory:GLMemory),n=[0,8,2]; c/d').structures).toEqual([
    { name: 'a/b', features: ['memory:GLMemory'], fields: { n: { min: 0, max: 8, step: 2 } } },
    { name: 'c/d', features: [], fields: {} },
  ]);
});

test('intersect, subset and fixate', () => {
  const narrow = range.intersect('video/x-raw,format=I420,width=[320,1920]');
  expect(narrow.fields).toMatchObject({ format: 'I420', width: { min: 320, max: 640 } });
  expect([narrow.isSubset(range), range.isSubset(narrow)]).toEqual([true, false]);
  expect(range.intersect('audio/x-raw').isEmpty).toBe(true);
  expect([range.isFixed, range.fixate().isFixed]).toEqual([false, true]);
  expect(range.fixate().equals('video/x-raw,framerate=1/1,width=16,format=RGB')).toBe(true);
});

test('are made from plain data, in which text stays text', () => {
  const fields = {
    rate: 8000,
    note: 'a, b=1; "c"',
    gain: { min: 0, max: 0.5 },
    framerate: { num: 30, den: 1 },
  };
  expect(new Caps({ name: 'a/b', fields }).fields).toEqual(fields);
});

test('their own structures make the same caps', () => {
  expect(new Caps(range.structures[0]).equals(range)).toBe(true);
});

test('ANY and EMPTY have no structure to fix on', async () => {
  expect([new Caps('ANY').isAny, new Caps('ANY').name]).toEqual([true, null]);
  await expect(() => new Caps('ANY').fixate()).toFailWith('core/caps');
  await expect(() => new Caps('EMPTY').fixate()).toFailWith('core/caps');
});

test('bad text is refused', async () => {
  await expect(() => new Caps('video/x-raw,width')).toFailWith('syntax', /video\/x-raw,width/);
  await expect(() => new Caps('a/b,n=[9,1]')).toFailWith('syntax');
  await expect(() => new Caps(`a/b,n=${'{'.repeat(100_000)}`)).toFailWith('limit');
  expect(() => new Caps(7)).toThrow(TypeError);
  expect(() => new Caps({ name: '1 a' })).toThrow(RangeError);
});
