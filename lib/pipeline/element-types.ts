import type { AppSink } from './app-sink';
import type { AppSrc } from './app-src';
import type { Bin } from './bin';
import type { Element } from './element';
import type { Pipeline } from './pipeline';

interface Classes {
  appsink: AppSink;
  appsrc: AppSrc;
  bin: Bin;
  decodebin: Bin;
  uridecodebin: Bin;
  pipeline: Pipeline;
  playbin: Pipeline;
  playbin3: Pipeline;
}

/** The class of the elements that a factory makes. */
export type ElementOf<Factory extends string> = Factory extends keyof Classes
  ? Classes[Factory]
  : Element;
