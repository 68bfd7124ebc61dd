// Tells whether a thread is still inside the pad that a source pad was linked to.
//
// An idle probe detects that for buffers and events, but not for a serialized query, which a queue
// holds until it is empty. The peer's stream lock does, until another stream reaches that peer.
#pragma once

#include <gst/gst.h>

namespace gstnode {

// For two pads that have just been unlinked.
void NoteFormerPeer(GstPad* source, GstPad* sink);

bool IsInFormerPeer(GstPad* source);

}  // namespace gstnode
