import { registerElement } from 'gst-node/base';

let count = 0;

/** Registers a class under a name that no other test has, and gives that name. */
export function named(Class): string {
  const name = `test${count++}x`;
  registerElement(name, Class);
  return name;
}

export const OUT = 'appsink name=out sync=false';
export const never = () => new Promise<never>(() => {});
