const SECRET_NAME = /(?:^|-)(?:pw|pass|passwd|password|passphrase|secret|token)(?:-|$)/i;

// Up to the last "@" before the path: people leave an "@" in a password unescaped. They do so with
// a "/" too, which the path can be told from only if what comes before it is no port.
const USER_AND_PASSWORD = /(:\/\/)([^\s:/[]*):([^\s/]*|(?!\d*\/)[^\s"@]{1,256})@/g;
const USER_ALONE = /(:\/\/)([^\s:/?#"]+)@/g;
/** A user name that is anything more than this may be a token. */
const PLAIN_NAME = /^[a-z._-]{0,12}$/i;
// Any name may stand for a token, so every value goes. The punctuation after a URL stays.
const QUERY_VALUE = /((?<![\s&])[?&#][^\s"=?&#]*=)([^\s"&]*[^\s"&'),.:;])/g;
const QUERY_ALONE = /(:\/\/[^\s"?]{0,2048}\?)([^\s"=&]*[^\s"=&'),.:;])(?=['),.:;]*(?:[\s"&]|$))/g;
const ASSIGNMENT =
  /\b((?:pw|pass|passwd|password|passphrase|secret|token)\s*=\s*)("(?:\\.|[^"\\])*"|'[^']*'|(?:\\ |[^\s&])+)/gi;

/** What stands in a message for a password. */
export const MASK = '***';

/** Whether a property of this name holds a password. */
export function isSecret(property: string): boolean {
  return SECRET_NAME.test(property);
}

function replacePasswords(text: string, mask: (password: string) => string): string {
  const maskValue = (_: string, before: string, value: string): string => before + mask(value);
  return text
    .replace(USER_AND_PASSWORD, (_, before: string, user: string, password: string) => {
      const isName = password !== '' && PLAIN_NAME.test(user);
      return `${before}${isName ? user : mask(user)}:${mask(password)}@`;
    })
    .replace(USER_ALONE, (_, before: string, user: string) => `${before}${mask(user)}@`)
    .replace(QUERY_VALUE, maskValue)
    .replace(QUERY_ALONE, maskValue)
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
