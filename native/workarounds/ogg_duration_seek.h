// In push mode, oggdemux seeks to the last page to find the duration. It may lose the first pages
// when it seeks back, and then reports a duration that is too short.
//
// Upstream: gst_ogg_demux_query_duration_push, in gstoggdemux.c.
// Versions: seen in 1.28, and not in 1.22.
// Test: "of %s is true from a path, bytes and a URL", in test/pipeline/discover.test.ts.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <memory>

#include "object/object.h"
#include "runtime/probe.h"

namespace gstnode {

// If `element` is an oggdemux, tells it that an input of up to `most` bytes cannot seek, so that it
// reads straight through. Sets `could_seek` if that was untrue.
inline void KeepOggFromSeeking(GstElement* element, guint64 most,
                               const std::shared_ptr<std::atomic<bool>>& could_seek) {
  if (!HasType(element, "GstOggDemux")) return;
  const auto deny = [most, could_seek](GstPad* pad, GstPadProbeInfo* info) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (query->type != GST_QUERY_SEEKING || GST_PAD_MODE(pad) != GST_PAD_MODE_PUSH)
      return GST_PAD_PROBE_OK;
    GstFormat format = GST_FORMAT_UNDEFINED;
    gboolean is_seekable = FALSE;
    gint64 size = -1;
    gst_query_parse_seeking(query, &format, &is_seekable, nullptr, &size);
    if (format == GST_FORMAT_BYTES && is_seekable != FALSE && static_cast<guint64>(size) <= most) {
      gst_query_set_seeking(query, format, FALSE, 0, size);
      *could_seek = true;
    }
    return GST_PAD_PROBE_OK;
  };
  Probe::Add(Adopt(gst_element_get_static_pad(element, "sink")).get(),
             GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PULL, deny);
}

}  // namespace gstnode
