export { automate, type AutomateOptions, type Course } from './automate';
export type { Automation } from './automation';
export type { AutomationMode } from './drive';
export type { AutomationEntry } from './entry';
export {
  applyAutomation,
  automationsOf,
  formatAutomation,
  loadAutomation,
  parseAutomation,
  saveAutomation,
  type AutomationFile,
} from './file';
export { lfo, type LFO, type LFOOptions, type Waveform } from './lfo';
export { plot, type PlotOptions } from './plot';
export type { Easing } from './ramps';
export type { ControlValue } from './target';
export { db, fractionOfRate, logScale, note, toDb, type LogScale } from './units';

export {
  ARGBControlBinding,
  type ControlBinding,
  DirectControlBinding,
  ProxyControlBinding,
} from './bindings';
export { LFOControlSource, type LFOSettings } from './lfo';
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
} from './objects';
export {
  type ControlSource,
  InterpolationControlSource,
  type TimedValueControlSource,
  TriggerControlSource,
  type InterpolationMode,
} from './sources';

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
} from './models';
export { propertyModel, type PropertyModel, type PropertyModelOptions } from './property-model';
export { range, type RangeModel, type RangeOptions } from './range';
