declare namespace jest {
  interface Matchers<R> {
    toFailWith(code: string, message?: RegExp): Promise<R>;
    toEqualBytes(expected: Buffer): R;
    toEqualCaps(expected: import('gst-node').Caps | string): R;
  }
}
