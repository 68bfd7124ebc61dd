/** Whether `name` is the pad template `pattern`, such as `sink_%u`, or is made from it. */
export function fitsTemplate(name: string, pattern: string): boolean {
  if (name === pattern || !pattern.includes('%')) return name === pattern;
  const numbers = pattern.replace(/[^\w%]/g, '\\$&').replace(/%[ud]/g, '\\d{1,9}');
  return new RegExp(`^${numbers.replace('%s', '[^%]+')}$`).test(name);
}
