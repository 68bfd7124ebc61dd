// Finds, at compile time, which factory each `name=` in a description belongs to.
//
// It follows only what is plain. Where it could be wrong it knows nothing, and the element is loosely
// typed: with escapes, single quotes, a blank beside "=", a tab within a line, or more words than the
// compiler will recurse.

/** The compiler allows 1000 steps from one type to the next, and each is counted here. */
type LastSteps = 990 | 991;
type Step<Steps extends 0[]> = [...Steps, 0];
type IsLast<Steps extends 0[]> = Steps['length'] extends LastSteps ? true : false;

/** What stands after the last link in a word such as `queue!tee`. */
type AfterLinks<Word, Steps extends 0[] = []> = Word extends `${string}!${infer Rest}`
  ? IsLast<Steps> extends true
    ? ''
    : AfterLinks<Rest, Step<Steps>>
  : Word;

/** The factory that a word starts, or `string` if it starts something else. */
type FactoryIn<Word> = Word extends '('
  ? 'bin'
  : Word extends '' | `${string}${'/' | '.' | '(' | ')' | ',' | ':' | '\t'}${string}`
    ? string
    : Word;

type Unquoted<Value> = Value extends `"${infer Inner}"` ? Inner : Value;

/** Drops some of the blanks that a text starts with. Several at once save steps. */
type Unindented<Text> = Text extends `    ${infer Rest}`
  ? Rest
  : Text extends `${' ' | '\t'}${infer Rest}`
    ? Rest
    : never;

/** `Found` is a union of pairs of name and factory. `Factory` is that of the element being read. */
type Scan<Text, Factory, Found, Steps extends 0[]> =
  IsLast<Steps> extends true
    ? never
    : Text extends `${' ' | '\t'}${string}`
      ? Scan<Unindented<Text>, Factory, Found, Step<Steps>>
      : Text extends `${infer Word} ${infer Rest}`
        ? Word extends `${infer Line}\n${infer Next}`
          ? Scan<`${Line} ${Next} ${Rest}`, Factory, Found, Step<Steps>>
          : Word extends `${infer Key}=${infer Value}`
            ? Value extends `"${infer Quoted}`
              ? Quoted extends `${string}"${infer After}`
                ? After extends '' | ','
                  ? Assign<Rest, Key, Value, Factory, Found, Step<Steps>>
                  : never
                : Rest extends `${string}"${infer After}`
                  ? Assign<After, Key, string, Factory, Found, Step<Steps>>
                  : never
              : Value extends `${string}\t${string}"${string}`
                ? never
                : Value extends `${string}\t${string}`
                  ? Scan<Rest, string, Found, Step<Steps>>
                  : Assign<Rest, Key, Value, Factory, Found, Step<Steps>>
            : Scan<
                Rest,
                Word extends '' ? Factory : FactoryIn<AfterLinks<Word>>,
                Found,
                Step<Steps>
              >
        : Found;

/** A key with one of these in it is part of caps, or has another element before it. */
type Break = '!' | '/' | '\t' | '(' | ')';

// Only the first name of an element counts.
type Assign<Rest, Key, Value, Factory, Found, Steps extends 0[]> = Key extends 'name'
  ? Scan<
      Rest,
      string,
      string extends Value ? Found : Found | [Unquoted<Value>, Factory],
      Step<Steps>
    >
  : Scan<Rest, Key extends `${string}${Break}${string}` ? string : Factory, Found, Step<Steps>>;

type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;

type FactoryOf<Pairs, Name> = Pairs extends [Name, infer Factory] ? Factory : never;

type ByName<Pairs> = {
  [Name in Pairs extends [infer Name extends string, unknown] ? Name : never]: true extends IsUnion<
    FactoryOf<Pairs, Name>
  >
    ? string
    : FactoryOf<Pairs, Name>;
};

/** The factory of each element that a description names. */
export type NamedElements<Text extends string> = string extends Text
  ? unknown
  : Text extends `${string}${'\\' | "'" | ' =' | '= ' | '\r' | '\f' | '\v' | `${'\t' | '\n'}=` | `=${'\t' | '\n'}`}${string}`
    ? unknown
    : ByName<Scan<`${Text} `, string, never, []>>;

/** A bin or pipeline that knows the factories of the elements named in it. */
export type WithElements<Class, Names> = Class & { readonly '~names': Names };
