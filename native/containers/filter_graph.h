#pragma once

#include <string>

#include "containers/av.h"

extern "C" {
#include <libavfilter/avfilter.h>
}

namespace gstnode::containers {

// One of libavfilter's graphs, with one input and one output. Times are in nanoseconds.
class FilterGraph {
 public:
  // For frames like `first`. `description` is as for `ffmpeg -filter`. Sound has no `frame_rate`.
  FilterGraph(const std::string& description, const AVFrame& first, AVRational frame_rate);

  void Add(AVFrame& frame);
  // Signals the end of the input, whose last frame ends at this time.
  void Close(Time end);
  // Null until more has been added, and at the end.
  Frame Next();

  AVRational FrameRate() const;

 private:
  AvOwned<AVFilterGraph, avfilter_graph_free> graph_;
  AVFilterContext* input_ = nullptr;
  AVFilterContext* output_ = nullptr;
  AVRational time_base_;
};

}  // namespace gstnode::containers
