// Whether an element's streaming thread can continue without JS. Call on the JS thread.
#pragma once

#include <gst/gst.h>

#include "runtime/sync_call.h"

namespace gstnode {

// For an element, or for a pad or anything else that is a part of one.
BlockedState BlockedStateOf(Mailbox& mailbox, gpointer object);

// For a change to the graph, which takes the locks of `one`, of `other` and of the elements around
// them.
BlockedState BlockedStateOfChange(Mailbox& mailbox, gpointer one, gpointer other);

}  // namespace gstnode
