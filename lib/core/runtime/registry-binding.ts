// The functions of the addon for what belongs to the whole process: factories, devices and the log.
import type { Job } from './binding';
import type { Id, LogWire } from './wire';

type LogRule = readonly [pattern: string, level: number];

/** What came of loading the containers plugin. */
export interface ContainersWire {
  /** libavformat's version, packed as FFmpeg does it: 0 if unknown, and null if no build can be used. */
  version: number | null;
  /** What the system said of each build that did not load. */
  errors: string[];
  /** Why the builds that did load cannot use their FFmpeg. */
  refusals: string[];
}

/** A part of `Binding`. */
export interface RegistryBinding {
  factoryNames(): string[];
  factoryType(factory: string): string | null;
  listFactories(
    accepts: string | null,
    produces: string | null,
  ): [name: string, classes: string | null, rank: number, plugin: string | null][];
  setRank(factory: string, rank: number): boolean;
  scanPlugins(path: string): Job<boolean>;
  /** Their paths. */
  blacklistedPlugins(): string[];
  /** Registers the first of these builds that can be used, unless one has been. */
  loadContainers(paths: string[]): Job<ContainersWire>;

  listDevices(classes: string | null, caps: string | null): Job<Id[]>;
  watchDevices(classes: string | null, caps: string | null): Id;
  makeDeviceElement(device: Id): Id;

  /** `own` is what GST_DEBUG asks for. */
  openLog(rules: LogRule[], own: LogRule[]): Id;
  /** If there are no entries, a notification follows. */
  readLog(log: Id, most: number): [LogWire[], dropped: number];
}
