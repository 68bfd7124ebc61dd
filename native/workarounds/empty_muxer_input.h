// Some muxers spoil the whole file if one of their inputs ends before it has had a format. qtmux
// writes a track with no description, mpegtsmux fails, matroskamux never ends, and avimux and
// oggmux also have GLib warn.
//
// Upstream: gst_qt_mux_request_new_pad in gstqtmux.c, and where the others write their headers.
// Versions: seen in 1.22, and for matroskamux in 1.28, where it is an aggregator.
// Test: "an input of a muxer that never began", in test/pipeline/run/finish.test.ts.
#pragma once

namespace gstnode {

// From now on, each such input becomes an empty track at its EOS. Call it once.
void FillEmptyMuxerInputs();

}  // namespace gstnode
