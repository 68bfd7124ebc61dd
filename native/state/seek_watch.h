// Sees what comes through some pads after the flush of a seek.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <list>
#include <memory>

#include "runtime/probe.h"

namespace gstnode {

class SeekWatch {
 public:
  // Watches a source pad. Call before sending the seek.
  void Add(const Ref<GstPad>& pad);
  // The same for a pad that feeds an encoding section. Also drops this seek's flush, and data
  // outside the new segment.
  void AddInput(const Ref<GstPad>& pad);
  // Call once the seek has been sent. From then on, any flush but the first is another seek's.
  void Sent() { tally_->is_sent = true; }

  bool HasData() const { return tally_->has_data; }
  // Whether every pad reached EOS without any data.
  bool IsEmpty() const;
  // Stops watching. Data on the pads given to AddInput is still clipped.
  void End() { probes_.clear(); }

 private:
  struct Tally {
    std::atomic<bool> is_sent{false};
    std::atomic<bool> has_data{false};
    std::atomic<int> pads{0};
    std::atomic<int> ended{0};
  };
  class Watcher;

  std::shared_ptr<Tally> tally_ = std::make_shared<Tally>();
  std::list<Probe> probes_;
  std::list<Probe> input_probes_;
};

}  // namespace gstnode
