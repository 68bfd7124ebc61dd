// qtmux stores raw audio with no times. If a sound has a gap or an overlap of 40 ms, as a live one
// can after a pause or on a busy machine, the muxer fails and the whole file is lost.
//
// Upstream: raw_audio_timestamp_drift in gst_qt_mux_add_buffer, in gstqtmux.c.
// Versions: 1.20 to 1.28.
// Test: "raw audio in a MOV", in test/pipeline/run/recordings.test.ts.
#pragma once

namespace gstnode {

// From now on, such a gap is filled with silence, and such an overlap is cut. Call it once.
void MendRawAudioDrift();

}  // namespace gstnode
