// Notes what comes out of a discovery's pipeline, for the thread that waits for it.
#pragma once

#include <gst/gst.h>

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "runtime/failure.h"
#include "runtime/ref.h"

namespace gstnode {

// One stream that decodebin has exposed.
struct Output {
  Ref<GstPad> pad;
  // Recorded at the stream's first buffer, so that they do not depend on how much has been read.
  std::optional<std::string> id;
  Ref<GstTagList> own_tags;
  Ref<GstTagList> global_tags;
  Ref<GstToc> toc;
  GstClockTime first_claim = GST_CLOCK_TIME_NONE;

  bool has_begun = false;
  bool has_ended = false;
  GstSegment segment{};
  // The running times that its buffers have covered, and the sum of their durations.
  GstClockTime start = GST_CLOCK_TIME_NONE;
  GstClockTime end = 0;
  GstClockTime played = 0;
  guint64 packets = 0;
};

// All that has been seen so far.
struct Sightings {
  std::vector<Output> outputs;
  bool has_all_outputs = false;
  // The `stream-topology` message.
  Ref<GstMessage> topology;
  // The installer detail of the first missing-plugin message.
  std::string missing_plugin;
  std::optional<Failure> failure;
  // False while a demuxer that has failed may still have buffers on their way out.
  bool is_failure_final = false;
  // Whether the input is a playlist that may not be followed, or that names a forbidden resource.
  bool is_refused = false;
  guint64 packets = 0;
  guint64 bytes = 0;
  // The duration that the pipeline has reported, sampled every kPacketsPerClaim packets.
  std::vector<GstClockTime> claims;

  bool HasBegun() const;
  bool HasEnded() const;
};

// What a pad says that its duration is, in time or in bytes. None if it does not know.
GstClockTime ClaimOf(GstPad* pad, GstFormat format = GST_FORMAT_TIME);

// Whether a pad says that it can seek in `format`.
bool IsSeekable(GstPad* pad, GstFormat format);

// Any thread may use it.
class Watch : public std::enable_shared_from_this<Watch> {
 public:
  using Condition = std::function<bool(const Sightings&)>;

  explicit Watch(std::chrono::nanoseconds timeout)
      : deadline_(std::chrono::steady_clock::now() + timeout) {}

  // Takes the place of a sink for `pad`.
  void AddOutput(GstPad* pad);
  void NoteAllOutputs();
  void NoteMessage(GstMessage* message);

  // Waits for `condition`, the timeout or `Stop`, and gives what has been seen by then.
  Sightings Await(const Condition& condition);
  // Ends every wait, and halts the streams.
  void Stop();
  // Lets go of the pipeline's pads and elements, once that has stopped.
  void Clear();

 private:
  GstPadProbeReturn OnData(std::size_t index, GstPad* pad, GstPadProbeInfo* info);
  void NoteError(GstMessage* message);
  // Call it with the mutex held.
  void WakeIfDue();

  const std::chrono::steady_clock::time_point deadline_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Sightings seen_;
  Condition awaited_;
  bool is_stopped_ = false;
};

}  // namespace gstnode
