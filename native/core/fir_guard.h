#pragma once

#include <gst/base/base.h>

#include <optional>

#include "core/probe.h"
#include "runtime/mailbox.h"

namespace gstnode {

// Keeps the stream of a FIR filter out of the way while one of its properties is set. With no lock
// against that stream, these filters replace their FFT at each new kernel, and push what they hold
// at a new length.
class FirGuard {
 public:
  static bool IsNeededFor(const GParamSpec* spec);

  FirGuard(Mailbox& mailbox, GstBaseTransform* filter, const GParamSpec* spec);
  FirGuard(const FirGuard&) = delete;
  FirGuard& operator=(const FirGuard&) = delete;
  ~FirGuard();

 private:
  Ref<GstPad> input_;
  std::optional<Probe> block_;
  bool is_locked_ = true;
};

}  // namespace gstnode
