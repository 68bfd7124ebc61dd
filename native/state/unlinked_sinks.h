// Makes a pipeline ignore the sinks of any branch that is not linked to a source.
//
// A bin sends seeks and latency queries to each child with GST_ELEMENT_FLAG_SINK, and waits for the
// EOS of each. So an unlinked sink is excluded: it loses that flag until a link is made, and its
// preroll is skipped. These functions take the elements' locks, so call them only in jobs.
#pragma once

#include <gst/gst.h>

#include <cstdint>

#include "runtime/ref.h"

namespace gstnode {

enum class SinkCount : std::uint8_t {
  // Forgets the previous run, and then acts as kAll.
  kStart,
  // Excludes each unlinked sink that has had no stream, unless an element may be about to link it
  // or no sink would be left.
  kAll,
  // Also excludes unlinked sinks that have had a stream, whose source the user may be replacing.
  // They would refuse a seek, and count again once it is sent.
  kSeek,
  // Excludes no further sinks.
  kNoMore,
  // From now until the next start, every sink that is started counts, since it will be sent an EOS.
  kEnd,
};

// Decides which sinks count in the pipeline that is, or contains, `element`.
void CountSinks(GstElement* element, SinkCount how);

// Whether `element` is an excluded sink.
bool IsUnlinkedSink(GstElement* element);

// Whether `element` is a sink, excluded or not.
bool IsAnySink(const Ref<GstElement>& element);

// Whether the sink has been excluded ever since its pipeline started.
bool WasNeverLinked(GstElement* element);

// Completes the state change of the sinks within `element` that are excluded, or were excluded and
// have had no data since.
void SkipUnlinkedPrerolls(const Ref<GstElement>& element);

}  // namespace gstnode
