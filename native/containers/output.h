// Where a sink puts its bytes: the file at its setting `location`, or else its signal `write`.
#pragma once

#include <atomic>

#include "containers/byte_io.h"
#include "containers/fields.h"

namespace gstnode::containers {

class Destination : public ByteIo {
 public:
  // A second view of what has been written, with which the index of an MP4 is moved to the front.
  virtual AVIOContext* OpenForReading() { return nullptr; }
  // Nothing more will be written.
  virtual void Finish() {}

 protected:
  explicit Destination(bool is_seekable) : ByteIo(Direction::kWrite, is_seekable) {}
};

// Adds the signal to the sink's class.
void InstallOutputSignal(GType type);

// A file is made anew, with the setting `mode` if there is one. It is locked for as long as the
// result lives, and files like it in that folder which nobody has locked are removed.
std::unique_ptr<Destination> OpenDestination(GstElement* element, const Fields& settings,
                                             const std::atomic<bool>& is_stopping);

}  // namespace gstnode::containers
