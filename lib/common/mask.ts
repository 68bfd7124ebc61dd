const SECRET_NAME = /(?:^|-)(?:pw|pass|passwd|password|passphrase|secret|token)(?:-|$)/i;

// Up to the last "@" before the path: people leave an "@" in a password unescaped.
const URI_PASSWORD = /(:\/\/[^\s:/]*:)([^\s/]*)@/g;
const ASSIGNMENT =
  /\b((?:pw|pass|passwd|password|passphrase|secret|token)\s*=\s*)("(?:\\.|[^"\\])*"|'[^']*'|(?:\\ |[^\s&])+)/gi;

/** What stands in a message for a password. */
export const MASK = '***';

/** Whether a property of this name holds a password. */
export function isSecret(property: string): boolean {
  return SECRET_NAME.test(property);
}

function replacePasswords(text: string, mask: (password: string) => string): string {
  return text
    .replace(URI_PASSWORD, (_, before: string, password: string) => `${before}${mask(password)}@`)
    .replace(ASSIGNMENT, (_, before: string, password: string) => before + mask(password));
}

/** Like `maskPasswords`, but each character stays in its place, for a caret to point at. */
export function coverPasswords(text: string): string {
  return replacePasswords(text, (password) => password.replace(/[^\r\n]/g, '*'));
}

/** `text` without the passwords of its URIs and of assignments such as `user-pw=…`. */
export function maskPasswords(text: string): string {
  return replacePasswords(text, (password) => (/^\*+$/.test(password) ? password : MASK));
}
