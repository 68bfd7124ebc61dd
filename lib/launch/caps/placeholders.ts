// `$name` as a value in caps.

// A quoted string is matched first, to be passed over. A value follows "=", or is in a list or range.
const VALUE =
  /"(?:\\[^]|[^"\\])*"|([=,[{<]\s*)(\(\s*\w+\s*\)\s*)?\$([A-Za-z_]\w*)(?=\s*(?:[,;\]}>]|$))/g;

/** Replaces each parameter. `isCast` says whether a cast such as `(int)` comes before it. */
export function replacePlaceholders(
  caps: string,
  spell: (name: string, isCast: boolean) => string,
): string {
  if (!caps.includes('$')) return caps;
  return caps.replace(VALUE, (all, before?: string, cast?: string, name?: string) =>
    name === undefined ? all : `${before}${cast ?? ''}${spell(name, cast !== undefined)}`,
  );
}

/** Caps that can be read, with a number as long as each parameter in its place. */
export function hidePlaceholders(caps: string): string {
  return replacePlaceholders(caps, (name) => '1'.padStart(name.length + 1));
}
