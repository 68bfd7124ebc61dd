// The encoders and muxers of a pipeline, with all that follows them.
//
// They cannot be seeked through: most refuse, and the rest lose the header that they have prerolled
// with. So a seek enters the pipeline ahead of them, and they start afresh. For jobs.
#pragma once

#include <gst/gst.h>

#include <vector>

#include "graph/topology.h"
#include "runtime/ref.h"

namespace gstnode {

class EncodingSection {
 public:
  // A link by which data enters it.
  struct Input {
    Ref<GstPad> src;
    Ref<GstPad> sink;
  };

  explicit EncodingSection(const Ref<GstElement>& pipeline);

  bool IsEmpty() const { return inputs_.empty(); }
  const std::vector<Input>& inputs() const { return inputs_; }
  bool Has(const Ref<GstElement>& element) const { return members_.Has(element); }

  // Whether it writes a format that has to be whole, and so cannot go on after a flush.
  bool WritesFile() const;
  // Whether video enters it that is encoded already, and so can begin only at a key frame.
  bool CopiesVideo() const;
  // Whether no input says that it cannot seek, or has yet to get a stream.
  bool MaySeek() const;
  // Takes it to READY and back to PAUSED. Its inputs must be blocked, and then be flushed.
  bool Restart() const;

 private:
  void Add(const Ref<GstElement>& element);

  ElementSet members_;
  // The same, each after all that it feeds.
  std::vector<Ref<GstElement>> elements_;
  std::vector<Input> inputs_;
};

}  // namespace gstnode
