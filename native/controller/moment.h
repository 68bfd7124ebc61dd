#pragma once

#include <cmath>

#include "runtime/convert.h"

namespace gstnode {

// A time that TypeScript has checked but not converted: making a bigint costs more than a look-up
// in a curve. Seconds are rounded as in lib/common/time.ts.
struct Moment {
  GstClockTime ns;
};

template <>
struct Convert<Moment> {
  static Moment FromJs(Env& env, Napi::Value value) {
    double seconds = 0;
    if (napi_get_value_double(env.js(), value, &seconds) != napi_ok) {
      return {gstnode::FromJs<Time>(env, value).ns};
    }
    const auto whole = static_cast<GstClockTime>(seconds);
    const double rest = (seconds - static_cast<double>(whole)) * GST_SECOND;
    return {whole * GST_SECOND + static_cast<GstClockTime>(std::lround(rest))};
  }
};

}  // namespace gstnode
