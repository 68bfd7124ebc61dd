import fc from 'fast-check';

export function holds<T>(arbitrary: fc.Arbitrary<T>, test: (value: T) => void, numRuns = 200) {
  fc.assert(
    fc.property(arbitrary, (value) => void test(value)),
    { seed: 5, numRuns },
  );
}

export const someBytes = (minLength = 0, maxLength = 64) =>
  fc.uint8Array({ minLength, maxLength, size: 'max' }).map((bytes) => Buffer.from(bytes));

export const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
