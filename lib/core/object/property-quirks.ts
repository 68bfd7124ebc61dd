// What the descriptions of some properties fail to say. Keys are `OwnerType.property`. The list
// comes from trying extreme values on every property of the base and good plugins.
import type { Rule } from '../runtime/wire';

/** Their setters follow the pointer without a check. */
export const NEVER_NULL: ReadonlySet<string> = new Set([
  'GstAudioInterleave.channel-positions',
  'GstDataURISrc.uri',
  'GstMultiUDPSink.clients',
  'GstTee.alloc-pad',
  'GstUDPSink.host',
]);

/** They claim to take any integer, and crash on a large one. */
export const TRUE_RULES: Readonly<Partial<Record<string, Rule>>> = {
  'GstAATv.width': ['gint', [0, 16384]],
  'GstAATv.height': ['gint', [0, 16384]],
  'GstCACATv.font': ['gint', [0, 1]],
};

/** Their setters take a lock that a streaming thread can hold for as long as it likes. */
export const ONLY_WHILE_STOPPED: ReadonlySet<string> = new Set(['GstBaseSink.async']);

/** A bin keeps these itself, and would not learn of the change. */
export const READ_ONLY: ReadonlySet<string> = new Set(['GstObject.parent']);
