// Keeps the sinks of a branch that no source is linked to out of its pipeline's affairs.
//
// A bin sends its seeks and its latency query to each child that has the flag of a sink, and waits
// for the EOS of each. So such a sink loses that flag until a link is made, and its preroll is
// skipped. These take the elements' locks, so they are for jobs.
#pragma once

#include <gst/gst.h>

#include <cstdint>

#include "runtime/ref.h"

namespace gstnode {

enum class SinkCount : std::uint8_t {
  // Forgets the last run, and then does as kAll.
  kStart,
  // Leaves out each unlinked sink that has had no stream, unless an element may be about to link it
  // or no sink would be left.
  kAll,
  // The same for those too that have had a stream, whose source the user may be replacing. They
  // would refuse a seek, and count again once it is sent.
  kSeek,
  // Leaves out no more than it has.
  kNoMore,
  // From now until the next start, every sink that is started counts, since it will be sent an EOS.
  kEnd,
};

// Settles which sinks count in the pipeline that `element` is, or is in.
void CountSinks(GstElement* element, SinkCount how);

// Whether it is a sink that is left out.
bool IsUnlinkedSink(GstElement* element);

// Whether it is a sink, left out or not.
bool IsAnySink(const Ref<GstElement>& element);

// Whether it has been left out ever since its pipeline started.
bool WasNeverLinked(GstElement* element);

// Completes the change of state of the sinks within `element` that are left out, or were so and
// have had no data since.
void SkipUnlinkedPrerolls(const Ref<GstElement>& element);

}  // namespace gstnode
