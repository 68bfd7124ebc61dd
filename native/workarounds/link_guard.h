// GStreamer does not survive two kinds of link: a cycle, in which a query recurses until the stack
// overflows, and the parser's `a : b` between two elements with request pads, which requests pads
// for ever.
//
// Upstream: gst_pad_link_prepare in gstpad.c, and gst_parse_perform_link in grammar.y.in.
// Versions: 1.20 to 1.28.
// Test: "description %# throws its code", in test/pipeline/launch.test.ts.
#pragma once

#include <gst/gst.h>

#include <utility>
#include <vector>

#include "runtime/ref.h"

namespace gstnode {

// Guards the links that this thread makes against both.
class LinkGuard {
 public:
  LinkGuard();
  LinkGuard(const LinkGuard&) = delete;
  LinkGuard& operator=(const LinkGuard&) = delete;
  ~LinkGuard();

  // Throws a Failure if the guard had to step in.
  void Check() const;

  // What this thread has done since the guard was made, in order.
  struct Record {
    std::vector<std::pair<Ref<GstPad>, Ref<GstPad>>> links;
    std::vector<Ref<GstPad>> new_pads;
  };
  const Record& record() const { return record_; }

 private:
  static void Install();

  LinkGuard* outer_;
  Record record_;
  bool found_loop_ = false;
  bool found_runaway_ = false;
};

}  // namespace gstnode
