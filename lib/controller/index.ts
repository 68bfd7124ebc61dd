/**
 * Properties that follow curves through stream time.
 *
 * Start from {@link automate}.
 *
 * @module gst-node/controller
 */
export { automate, type AutomateOptions, type Course } from './automation/automate';
export type { Automation } from './automation/automation';
export type { AutomationMode } from './automation/automation-source';
export type { AutomationEntry } from './automation/entry';
export {
  applyAutomation,
  automationsOf,
  formatAutomation,
  loadAutomation,
  parseAutomation,
  saveAutomation,
  type AutomationFile,
} from './automation/file';
export { lfo, type LFO, type LFOOptions, type Waveform } from './control/lfo';
export { plot, type PlotOptions } from './automation/plot';
export type { Easing } from './automation/ramps';
export type { ControlValue } from './control/target';
export { db, fractionOfRate, logScale, note, toDb, type LogScale } from './models/units';

export {
  ARGBControlBinding,
  type ControlBinding,
  DirectControlBinding,
  ProxyControlBinding,
} from './control/bindings';
export { LFOControlSource, type LFOSettings } from './control/lfo';
export {
  addControlBinding,
  controllableProperties,
  getControlBinding,
  getControlRate,
  getValueArrays,
  hasActiveControlBindings,
  removeControlBinding,
  setControlBindingsDisabled,
  setControlRate,
  suggestNextSync,
  syncValues,
} from './control/objects';
export {
  type ControlSource,
  InterpolationControlSource,
  type TimedValueControlSource,
  TriggerControlSource,
  type InterpolationMode,
} from './control/sources';

export {
  combine,
  debounced,
  history,
  map,
  model,
  type HistoryModel,
  type Model,
  type Subscription,
  type WritableModel,
} from './models/models';
export {
  propertyModel,
  type PropertyModel,
  type PropertyModelOptions,
} from './models/property-model';
export { range, type RangeModel, type RangeOptions } from './models/range';
