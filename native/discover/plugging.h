// Chooses the elements that decodebin plugs for a discovery, and keeps them from starting early.
#pragma once

#include <gst/gst.h>

#include <atomic>

#include "runtime/ref.h"

namespace gstnode {

// Makes a decodebin or uridecodebin plug demuxers and parsers, and decoders only if the caps are
// still incomplete. Without `follows_playlists`, a playlist is an error.
void ChooseElements(GstElement* decodebin, bool follows_playlists);

// If `element` would try for ever to read past the end of the input, makes such a read fail.
void KeepFromSpinning(GstElement* element);

// Whether a bus message says that the input only points to another, as a reference movie does.
bool IsRedirect(GstMessage* message);

// Posts the error for an input that refers to other resources.
void RefuseReferences(GstElement* element);

// Call on the thread that posts a `stream-status` message. If that thread is about to pull data,
// blocks it until `has_started` and until decodebin has finished plugging its element.
//
// In GStreamer 1.20 to 1.28, connect_pad() in gstdecodebin2.c starts an element before it stops
// hiding that element's errors, and before it blocks its output. An element that pulls runs at once
// on its own thread, so its error or its first buffer could be lost, and nothing more would come.
void AwaitPlugging(GstMessage* status, const std::atomic<bool>& has_started);

}  // namespace gstnode
