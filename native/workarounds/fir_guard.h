// A FIR filter sizes its output by its kernel, and aborts if setting a property replaces the kernel
// meanwhile. It also frees its frequency response twice after it stops using the FFT.
//
// Upstream: transform_size and calculate_frequency_response, in audiofxbasefirfilter.c.
// Versions: 1.20 to 1.28.
// Test: test/pipeline/fir-filters.test.ts.
#pragma once

#include <gst/base/base.h>

#include <optional>

#include "runtime/mailbox.h"
#include "runtime/probe.h"

namespace gstnode {

// Keeps the streaming thread out of a FIR filter while one of its properties is set. These filters
// replace their FFT at each new kernel, and some changes make them push buffered samples.
class FirGuard {
 public:
  static bool IsNeededFor(const GParamSpec* spec);

  FirGuard(Mailbox& mailbox, GstBaseTransform* filter, const GParamSpec* spec, const Value& value);
  FirGuard(const FirGuard&) = delete;
  FirGuard& operator=(const FirGuard&) = delete;
  ~FirGuard();

 private:
  Ref<GstPad> input_;
  std::optional<Probe> block_;
  bool is_locked_ = true;
};

// Call after setting a property of any object. A FIR filter that stops using the FFT keeps a
// dangling pointer to its frequency response, and would free it again.
void PreventFirDoubleFree(GObject* object, const GParamSpec* spec);

}  // namespace gstnode
