#pragma once

#include <gst/gst.h>

#include "runtime/convert.h"

namespace gstnode {

// The GParamSpec for a `PropertySpecWire` of lib/base/elements/properties.ts.
Owned<GParamSpec, g_param_spec_unref> NewParamSpec(Env& env, const Napi::Object& wire);

}  // namespace gstnode
