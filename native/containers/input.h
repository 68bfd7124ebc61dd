// Where a source gets its bytes.
#pragma once

#include <atomic>

#include "containers/byte_io.h"
#include "containers/errors.h"
#include "containers/fields.h"

namespace gstnode::containers {

// The parts of a source element that the reading code needs. Of its settings, `location` names a
// file, `uri` a live stream, and `data` has the bytes. With none of them, the job supplies the
// bytes through signals.
struct Input {
  GstElement* element;
  Fields settings;
  const std::atomic<bool>* is_stopping;

  // A playlist's segments can only be read in order, but from any one of them on.
  bool IsSegmented() const { return settings.Flag("segmented"); }
  std::int64_t MaxPixels() const { return settings.Number("maxPixels", G_MAXINT); }

  void CheckNotStopping() const {
    if (*is_stopping) throw Stopped();
  }
};

// Adds the signals through which the job supplies bytes to the source's class.
void InstallInputSignals(GType type);

// Moves to the segment that contains `time`, and returns the time of the last splice (timestamp
// discontinuity) before it. The bytes then end at the next splice.
Time OpenSegments(const Input& input, Time time);
// The time of the first splice after `splice`, as far as is known yet. Otherwise kNever.
Time SpliceAfter(const Input& input, Time splice);

// The bytes of a file or of the job.
std::unique_ptr<ByteIo> OpenBytes(const Input& input);

}  // namespace gstnode::containers
