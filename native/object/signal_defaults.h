// What a signal returns when its listeners have returned nothing.
#pragma once

#include <gst/gst.h>

namespace gstnode {

// Sets `result` so that the emitter continues as it would with no listener. GLib requires every
// handler to return a value, and zero has that effect for most signals. This covers the signals
// that treat zero as an answer.
void SetDefaultResult(guint signal, const GValue* params, GValue* result);

}  // namespace gstnode
