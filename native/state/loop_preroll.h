#pragma once

#include <gst/gst.h>

#include <functional>
#include <list>
#include <memory>
#include <vector>

#include "runtime/probe.h"
#include "runtime/runner.h"

namespace gstnode {

// In a loop, a sink whose source has finished the round (iteration) has no buffer or EOS to preroll
// on. The next round waits for the other sources, which a pause keeps blocked in their sinks.
class LoopPreroll {
 public:
  // Whether a source has yet to finish the round whose segment-done has this seqnum.
  using IsRoundOpen = std::function<bool(guint32 seqnum)>;

  // Construct before sending the seek.
  LoopPreroll(GstElement* pipeline, const std::vector<Ref<GstPad>>& sink_pads,
              std::shared_ptr<Runner> runner, IsRoundOpen is_round_open);

  // Skips the preroll of such sinks, in a job. Call when they may have started waiting to preroll.
  void Skip();

 private:
  class Sinks;

  std::shared_ptr<Sinks> sinks_;
  std::list<Probe> probes_;
};

}  // namespace gstnode
