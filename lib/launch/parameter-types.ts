// Finds, at compile time, the parameters of a description.
//
// It follows only what is plain. A description that has a parameter together with single quotes or
// escaped quotes takes any parameters, and one with interpolated text takes further ones.

type Blank = ' ' | '\t' | '\n' | '\r';

/** What stands before and after a whole value, of a property or in caps. */
type Opener = '=' | ',' | '[' | '{' | '<' | ')';
type Closer = Blank | ',' | ';' | ']' | '}' | '>' | '!';

type CharactersOf<Text, Found = never> = Text extends `${infer First}${infer Rest}`
  ? CharactersOf<Rest, Found | First>
  : Found;
type Lower = CharactersOf<'abcdefghijklmnopqrstuvwxyz_'>;
type Letter = Lower | Uppercase<Lower>;
type Digit = CharactersOf<'0123456789'>;

/** The name that `Text` begins with, if that is all of a value. */
type NameAt<Text, Name extends string = ''> = Text extends `${infer Next}${infer Rest}`
  ? Next extends Letter | (Name extends '' ? never : Digit)
    ? NameAt<Rest, `${Name}${Next}`>
    : Next extends Closer
      ? Exclude<Name, ''>
      : never
  : Text extends ''
    ? Exclude<Name, ''>
    : never;

type EndsInUri<Text> = Text extends `${string}://${infer Rest}`
  ? Rest extends `${string}${Blank | ','}${string}`
    ? EndsInUri<Rest>
    : true
  : false;

/** Whether a value can begin after `Text`. */
type OpensValue<Text> = Text extends `${infer Rest}${Blank}`
  ? OpensValue<Rest>
  : Text extends `${string}${Opener}`
    ? EndsInUri<Text> extends true
      ? false
      : true
    : false;

/** The parameters in text that has no quotes. */
type Unquoted<Text, Found = never> = Text extends `${infer Before}$${infer After}`
  ? Unquoted<After, Found | (OpensValue<Before> extends true ? NameAt<After> : never)>
  : Found;

/** Within quotes, a parameter is the whole value, or a field of caps. */
type Quoted<Before, Text> = Text extends `$${infer Name}`
  ? Extract<Name, NameAt<Name>>
  : Before extends `${string}caps${'' | ' '}=${'' | ' '}`
    ? Unquoted<Text>
    : never;

type Scan<Text, Found = never> = Text extends `${infer Before}"${infer Inner}"${infer After}`
  ? Scan<After, Found | Unquoted<Before> | Quoted<Before, Inner>>
  : Found | Unquoted<Text>;

/** The names of the parameters, or `string` if they cannot be told. */
type NamesIn<Text> = Text extends `${string}$${string}`
  ? Text extends `${string}${"'" | '\\"'}${string}`
    ? string
    : Scan<Text>
  : never;

type IsLiteral<Text extends string> =
  Record<never, never> extends Record<Text, true> ? false : true;

type AnyParams<Value> = { readonly [name: string]: Value };

/** The argument that gives each parameter of a description a `Value`. */
export type ParamsArgument<Text extends string, Value> =
  NamesIn<Text> extends infer Names extends string
    ? string extends Names
      ? [params?: AnyParams<Value>]
      : [Names] extends [never]
        ? [params?: AnyParams<IsLiteral<Text> extends true ? never : Value>]
        : [
            params: { readonly [Name in Names]: Value } & (IsLiteral<Text> extends true
              ? unknown
              : AnyParams<Value>),
          ]
    : never;
