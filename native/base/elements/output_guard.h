#pragma once

#include <gst/gst.h>

namespace gstnode {

// Elements trust raw video and audio to be what its caps say, and some crash if it is not. This
// makes an error of such a buffer as it leaves `pad`.
void GuardOutput(GstPad* pad);

}  // namespace gstnode
