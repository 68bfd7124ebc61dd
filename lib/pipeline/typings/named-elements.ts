// Finds, at compile time, which factory each `name=` in a description belongs to.
//
// It follows only what is plain. Where it could be wrong it knows nothing, and the element is loosely
// typed: with escapes, single quotes, a blank beside "=", or more words than the compiler will recurse.

type MaxSteps = 900;
type Step<Steps extends 0[]> = [...Steps, 0];

/** What stands after the last link in a word such as `queue!tee`. */
type AfterLinks<Word> = Word extends `${string}!${infer Rest}` ? AfterLinks<Rest> : Word;

/** The factory that a word starts, or `string` if it starts something else. */
type FactoryIn<Word> = Word extends '('
  ? 'bin'
  : Word extends '' | `${string}${'/' | '.' | '(' | ')' | ',' | ':'}${string}`
    ? string
    : Word;

type Unquoted<Value> = Value extends `"${infer Inner}"` ? Inner : Value;

/** `Found` is a union of pairs of name and factory. `Factory` is that of the element being read. */
type Scan<Text, Factory, Found, Steps extends 0[]> = Steps['length'] extends MaxSteps
  ? never
  : Text extends `    ${infer Rest}` | `${' ' | '\t'}${infer Rest}`
    ? Scan<Rest, Factory, Found, Step<Steps>>
    : Text extends `${infer Word} ${infer Rest}`
      ? Word extends `${infer Line}\n${infer Next}`
        ? Scan<`${Line} ${Next} ${Rest}`, Factory, Found, Step<Steps>>
        : Word extends `${infer Key}=${infer Value}`
          ? Value extends `"${string}"` | `"${string}",`
            ? Assign<Rest, Key, Value, Factory, Found, Steps>
            : Value extends `"${string}`
              ? Rest extends `${string}"${infer After}`
                ? Assign<After, Key, string, Factory, Found, Steps>
                : never
              : Assign<Rest, Key, Value, Factory, Found, Steps>
          : Scan<Rest, Word extends '' ? Factory : FactoryIn<AfterLinks<Word>>, Found, Step<Steps>>
      : Found;

// Only the first name of an element counts, and a key with a link or a slash in it is part of caps.
type Assign<Rest, Key, Value, Factory, Found, Steps extends 0[]> = Key extends 'name'
  ? Scan<
      Rest,
      string,
      string extends Value ? Found : Found | [Unquoted<Value>, Factory],
      Step<Steps>
    >
  : Scan<Rest, Key extends `${string}${'!' | '/'}${string}` ? string : Factory, Found, Step<Steps>>;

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
  : Text extends `${string}${'\\' | "'" | ' =' | '= ' | '\r'}${string}`
    ? unknown
    : ByName<Scan<`${Text} `, string, never, []>>;

/** A bin or pipeline that knows the factories of the elements named in it. */
export type WithElements<Class, Names> = Class & { readonly '~names': Names };
