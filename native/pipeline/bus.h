#pragma once

#include <gst/gst.h>

#include <functional>

namespace gstnode {

// Shows `see` each message of an element before its bin gets it, for as long as it is in that bin.
void RelayMessages(GstElement* element, std::function<void(GstMessage*)> see);

}  // namespace gstnode
