// Where a sink puts its bytes: the file at its setting `location`, or else its signal `write`.
#pragma once

#include <atomic>

#include "containers/byte_io.h"
#include "containers/fields.h"

namespace gstnode::containers {

class Destination : public ByteIo {
 public:
  // Reads back what has been written, so that the muxer can move an MP4's index to the front.
  virtual AVIOContext* OpenForReading() { return nullptr; }
  // Nothing more will be written.
  virtual void Finish() {}

 protected:
  explicit Destination(bool is_seekable) : ByteIo(Direction::kWrite, is_seekable) {}
};

// Adds the signal to the sink's class.
void InstallOutputSignal(GType type);

// Creates the file, with the setting `mode` if there is one, and locks it for as long as the result
// lives. Also removes any unlocked part files in the same folder.
std::unique_ptr<Destination> OpenDestination(GstElement* element, const Fields& settings,
                                             const std::atomic<bool>& is_stopping);

}  // namespace gstnode::containers
