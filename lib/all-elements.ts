// Importing this, once in a project, types the elements of all of GStreamer's plugin sets. It runs no code.
import type { AllElements } from './pipeline/typings/all-standard-elements';

declare module './pipeline/typings/element-types' {
  interface OptIns {
    elements: AllElements;
  }
}
