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
  expect(narrow.isSubset(range)).toBe(true);
  expect(range.isSubset(narrow)).toBe(false);
  expect(range.intersect('audio/x-raw').isEmpty).toBe(true);
  expect(range.isFixed).toBe(false);
  expect(range.fixate().isFixed).toBe(true);
  expect(range.fixate()).toEqualCaps('video/x-raw,framerate=1/1,width=16,format=RGB');
});

test('caps are made from plain data, whose strings are not parsed', () => {
  const fields = {
    rate: 8000,
    note: 'a, b=1; "c"',
    gain: { min: 0, max: 0.5 },
    framerate: { num: 30, den: 1 },
  };
  expect(new Caps({ name: 'a/b', fields }).fields).toEqual(fields);
});

test('caps made from the structure of other caps equal them', () => {
  expect(new Caps(range.structures[0])).toEqualCaps(range);
});

test('ANY and EMPTY have no structure, so fixate() fails', async () => {
  expect(new Caps('ANY').isAny).toBe(true);
  expect(new Caps('ANY').name).toBeNull();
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
