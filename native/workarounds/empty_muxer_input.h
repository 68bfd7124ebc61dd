// Some muxers spoil the whole file if one of their inputs gets EOS before any caps. qtmux writes a
// track with no description, mpegtsmux fails, matroskamux never finishes, and avimux and oggmux
// also trigger GLib warnings.
//
// Upstream: gst_qt_mux_request_new_pad in gstqtmux.c, and where the others write their headers.
// Versions: seen in 1.22, and for matroskamux in 1.28, where it is an aggregator.
// Test: "an input of a muxer that never began", in test/pipeline/run/finish.test.ts.
#pragma once

namespace gstnode {

// Installs a hook that turns each such input into an empty track at its EOS. Call it once.
void FillEmptyMuxerInputs();

}  // namespace gstnode
