declare namespace jest {
  interface Matchers<R> {
    toFailWith(code: string, message?: RegExp): Promise<R>;
  }
}
