// matroskademux forwards a seeking query that was sent to the element through a null pad, which
// triggers a GLib warning.
//
// Upstream: gst_matroska_demux_element_query, in matroska-demux.c.
// Versions: 1.22 to 1.28.
// Test: "a Matroska demuxer says whether it can seek", in test/pipeline/control/elements.test.ts.
#pragma once

#include <gst/gst.h>

#include "graph/topology.h"
#include "object/object.h"

namespace gstnode {

// As gst_element_query. For jobs.
inline bool QueryElement(const Ref<GstElement>& element, GstQuery* query) {
  if (!HasType(element.get(), "GstMatroskaDemux"))
    return gst_element_query(element.get(), query) != FALSE;
  const auto pads = SrcPadsOf(element);
  return !pads.empty() && gst_pad_query(pads.front().get(), query) != FALSE;
}

}  // namespace gstnode
