// `$name` as a value in caps.

// A quoted string is matched first, to be passed over, also if it is never closed: the quotes of a
// value would then close it. A value follows "=", or is in a list or range.
const VALUE =
  /"(?:\\[^]|[^"\\])*"?|([=,[{<]\s*)(\(\s*\w+\s*\)\s*)?\$([A-Za-z_]\w*)(?=\s*(?:[,;\]}>]|$))/g;

/** Gives the text for a parameter. `cast` is the type in a cast before it, such as `int`. */
export type FieldSpeller = (name: string, cast: string | undefined) => string;

/** Replaces each parameter. */
export function replacePlaceholders(caps: string, spell: FieldSpeller): string {
  if (!caps.includes('$')) return caps;
  return caps.replace(VALUE, (all, before?: string, cast?: string, name?: string) =>
    name === undefined
      ? all
      : `${before}${cast ?? ''}${spell(name, cast?.slice(1, cast.indexOf(')')).trim())}`,
  );
}

/** Caps that can be read, with a number as long as each parameter in its place. */
export function hidePlaceholders(caps: string): string {
  return replacePlaceholders(caps, (name) => '1'.padStart(name.length + 1));
}
