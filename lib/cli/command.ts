// What a command of `gst-node` is.

/** One option. Its `value` names what follows it, if anything does. */
export interface Option {
  readonly help: string;
  readonly short?: string;
  readonly value?: string;
  readonly multiple?: true;
}

/** Options by their long names. */
export type Options = { readonly [name: string]: Option };

/** What was given for each. */
export type Given<O extends Options> = {
  [Name in keyof O]?: O[Name] extends { multiple: true }
    ? string[]
    : O[Name] extends { value: string }
      ? string
      : boolean;
};

/** One command. `run` gives whether all went well. */
export interface Command<O extends Options = Options> {
  readonly summary: string;
  /** What follows the options. */
  readonly operands: string;
  readonly options: O;
  run(given: Given<O>, operands: string[]): boolean | Promise<boolean>;
}

/** Checks a command against its own options. */
export function command<const O extends Options>(definition: Command<O>): Command<O> {
  return definition;
}

/** A mistake in the command line itself, which exits with 2. */
export class UsageError extends Error {}

/** For the commands that have data to give. */
export const JSON_OPTION = { json: { help: 'Print JSON' } } as const;
