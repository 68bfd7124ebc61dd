// Containers name a language in three letters, and playlists and GStreamer in two.

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];

/** The code of two letters, such as `de`, for a language that has one. Otherwise the code as it is. */
export function languageCodeOf(language: string | null): string | null {
  const isPlain = language !== null && /^[a-z]{2,3}$/i.test(language);
  return isPlain ? new Intl.Locale(language).language : language;
}

/** The code of three letters, for a container. */
export function threeLettersOf(language: string): string {
  const [code = ''] = language.toLowerCase().split('-');
  if (!/^[a-z]{2}$/.test(code)) return code;
  // Intl only maps three letters to two, so search. Except for Spanish, both codes share a first letter.
  const codes = LETTERS.flatMap((second) => LETTERS.map((third) => code[0]! + second + third));
  const likeliest = codes.sort(
    (a, b) => Number(b.includes(code[1]!)) - Number(a.includes(code[1]!)),
  );
  return ['spa', ...likeliest].find((long) => languageCodeOf(long) === code) ?? 'und';
}
