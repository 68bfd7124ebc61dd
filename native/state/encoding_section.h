// The encoders and muxers of a pipeline, and everything downstream of them.
//
// A seek cannot pass through them: most refuse it, and the rest lose the header that they prerolled
// with. So the seek is sent upstream of them, and they are restarted. Use only in jobs.
#pragma once

#include <gst/gst.h>

#include <vector>

#include "graph/topology.h"
#include "runtime/ref.h"

namespace gstnode {

class EncodingSection {
 public:
  // A link by which data enters the section.
  struct Input {
    Ref<GstPad> src;
    Ref<GstPad> sink;
  };

  explicit EncodingSection(const Ref<GstElement>& pipeline);

  bool IsEmpty() const { return inputs_.empty(); }
  const std::vector<Input>& inputs() const { return inputs_; }
  bool Has(const Ref<GstElement>& element) const { return members_.Has(element); }

  // Whether the section writes a file format that cannot continue after a flush.
  bool WritesFile() const;
  // Whether an input is already encoded video, which can start only at a key frame.
  bool CopiesVideo() const;
  // False if any input reports that it cannot seek, or has no stream yet.
  bool MaySeek() const;
  // Takes the section to READY and back to PAUSED. Block its inputs before, and flush them after.
  bool Restart() const;

 private:
  void Add(const Ref<GstElement>& element);

  ElementSet members_;
  // The same elements, ordered downstream first.
  std::vector<Ref<GstElement>> elements_;
  std::vector<Input> inputs_;
};

}  // namespace gstnode
