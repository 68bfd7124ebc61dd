// What GLib knows of a type, asked once.
import { native } from '../runtime/addon';

/** A GType. */
export interface TypeInfo {
  /** The fundamental type that it derives from, such as `gint`, `GEnum` or `GObject`. */
  readonly base: string;
  /** For enums and flags. */
  readonly choices: ReadonlyMap<string, number>;
}

/** Remembers what `describe` says of each type. */
export function byType<T>(describe: (type: string) => T): (type: string) => T {
  const known = new Map<string, T>();
  let lastType: string | undefined;
  let last: T | undefined;
  return (type) => {
    // A loop mostly asks about one type, and comparing costs less than a look-up.
    if (type === lastType) return last!;
    const description = known.get(type) ?? describe(type);
    known.set(type, description);
    [lastType, last] = [type, description];
    return description;
  };
}

/** Describes the GType of this name. */
export const typeInfo = byType((type): TypeInfo => {
  const [base, choices] = native().describeType(type);
  return { base, choices: new Map(choices.map(([nick, value]) => [nick, value])) };
});
