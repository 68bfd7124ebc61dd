// One JS object for each native one.
import { wrongType } from '../../common/check';
import { native } from './addon';
import { Handle } from './handle';
import type { Id } from './wire';

type WrapperClass = new (handle: Handle) => object;

const classes = new Map<string, WrapperClass>();
const handles = new WeakMap<object, Handle>();

/** Names the class for the objects that the addon describes as `className`. */
export function registerClass(className: string, wrapperClass: WrapperClass): void {
  classes.set(className, wrapperClass);
}

/** Makes `wrapper` the object that users get for `handle`. */
export function bindWrapper(wrapper: object, handle: Handle): void {
  handle.wrapper = wrapper;
  handles.set(wrapper, handle);
}

/** A handle for an object that was just made, whose wrapper is under construction. */
export function newHandle(id: Id): Handle {
  return new Handle(id, native().describeObject(id)[1]);
}

/**
 * The handle of an object that the addon named. Every such id must come through here, or it is never
 * released. An object with no parent is kept by `origin`, the object it was reached through.
 */
export function adopt(id: Id, origin?: Handle): Handle {
  const known = Handle.find(id);
  if (known) return known;
  const [className, type] = native().describeObject(id);
  const handle = new Handle(id, type);
  const parent = native().parentOf(id);
  if (parent !== 0) handle.moveTo(adopt(parent, origin), 'parent');
  // Pipelines share their clock, so none of them may close it.
  else if (origin && !native().isA(id, 'GstClock')) handle.moveTo(origin);
  new (classes.get(className)!)(handle);
  return handle;
}

/** The same, where 0 is none. */
export function adoptOptional(id: Id, origin?: Handle): Handle | undefined {
  return id === 0 ? undefined : adopt(id, origin);
}

/** The handle of an object's parent as it is now. */
export function parentOf(handle: Handle): Handle | undefined {
  return adoptOptional(native().parentOf(handle.id), handle.owner);
}

/** The handle behind one of our wrappers, or undefined for any other value. */
export function handleBehind(value: unknown): Handle | undefined {
  return handles.get(value as object);
}

/** The handle behind an argument, which must wrap an object of the GType `type`. */
export function checkObject(name: string, value: unknown, type: string): Handle {
  const handle = handleBehind(value);
  if (handle && native().isA(handle.id, type)) return handle;
  const noun = type.replace(/^Gst/, '');
  throw wrongType(name, `${/^[AEIO]/.test(noun) ? 'an' : 'a'} ${noun}`, value);
}
