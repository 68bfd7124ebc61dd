const SECRET_NAME = /(?:^|-)(?:pw|pass|passwd|password|passphrase|secret|token)(?:-|$)/i;

// Matches up to the last "@" before the path, since people leave "@" unescaped in passwords. An unescaped
// "/" counts as part of the password too, unless it follows what could be a port number.
const USER_AND_PASSWORD = /(:\/\/)([^\s:/[]*):([^\s/]*|(?!\d*\/)[^\s"@]{1,256})@/g;
const USER_ALONE = /(:\/\/)([^\s:/?#"]+)@/g;
/** A user name that does not match this may be a token. */
const PLAIN_NAME = /^[a-z._-]{0,12}$/i;
const WORD = /[^\s"]+/g;
const PARAMETER_NAME = /^[\w.%[\]-]{0,64}\\?=(?!=*$)/;
const ASSIGNMENT =
  /\b((?:pw|pass|passwd|password|passphrase|secret|token)\s*=\s*)("(?:\\.|[^"\\])*"|'[^']*'|(?:\\ |[^\s&])+)/gi;

/** What stands in a message for a password. */
export const MASK = '***';

/** Whether a property of this name holds a password. */
export function isSecret(property: string): boolean {
  return SECRET_NAME.test(property);
}

/** Masks every query value, since any parameter may be a token. Punctuation after the URL is kept. */
function maskQuery(word: string, mask: (password: string) => string): string {
  const start = word.search(/[?#]/) + 1;
  const isQuery = word[start - 1] === '?' && word.lastIndexOf('://', start) >= 0;
  if (start <= 1 || !(isQuery || word.includes('=', start))) return word;
  let end = word.length;
  while (end > start && "'),.:;".includes(word[end - 1]!)) end--;
  const parts = word
    .slice(start, end)
    .split('&')
    .map((part) => {
      const [name = ''] = PARAMETER_NAME.exec(part) ?? [];
      return part === '' ? part : name + mask(part.slice(name.length));
    });
  return word.slice(0, start) + parts.join('&') + word.slice(end);
}

function replacePasswords(text: string, mask: (password: string) => string): string {
  const maskValue = (_: string, before: string, value: string): string => before + mask(value);
  return text
    .replace(USER_AND_PASSWORD, (_, before: string, user: string, password: string) => {
      const isName = password !== '' && PLAIN_NAME.test(user);
      return `${before}${isName ? user : mask(user)}:${mask(password)}@`;
    })
    .replace(USER_ALONE, (_, before: string, user: string) => `${before}${mask(user)}@`)
    .replace(WORD, (word) => maskQuery(word, mask))
    .replace(ASSIGNMENT, (all, before: string, value: string) =>
      /^\*+['"),.:;]*$/.test(value) ? all : maskValue(all, before, value),
    );
}

/** Like `maskPasswords`, but each character stays in its place, for a caret to point at. */
export function coverPasswords(text: string): string {
  return replacePasswords(text, (password) => password.replace(/[^\r\n]/g, '*'));
}

/** `text` without the credentials and query values of its URIs, or passwords such as `user-pw=…`. */
export function maskPasswords(text: string): string {
  return replacePasswords(text, (password) => (/^\*+$/.test(password) ? password : MASK));
}
