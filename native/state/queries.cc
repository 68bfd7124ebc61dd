// An element's latency, seeking and buffering queries, and the streams of a stream collection.
#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/sender.h"
#include "values/value.h"
#include "workarounds/matroska_query.h"

namespace gstnode {
namespace {

// Queries report an unknown time as -1, which casts to GST_CLOCK_TIME_NONE.
Time TimeOf(gint64 time) { return {static_cast<GstClockTime>(time)}; }

Napi::Value LatencyToJs(Env& env, GstQuery* query) {
  gboolean is_live = FALSE;
  Time min;
  Time max;
  gst_query_parse_latency(query, &is_live, &min.ns, &max.ns);
  return Record(env).Set("live", is_live != FALSE).Set("min", min).Set("max", max).value();
}

Napi::Value SeekingToJs(Env& env, GstQuery* query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  gboolean is_seekable = FALSE;
  gint64 start = -1;
  gint64 end = -1;
  gst_query_parse_seeking(query, &format, &is_seekable, &start, &end);
  const bool is_in_time = format == GST_FORMAT_TIME;
  return Record(env)
      .Set("seekable", is_in_time && is_seekable != FALSE)
      .Set("start", TimeOf(is_in_time ? start : -1))
      .Set("end", TimeOf(is_in_time ? end : -1))
      .value();
}

Napi::Value BufferingToJs(Env& env, GstQuery* query) {
  gboolean is_busy = FALSE;
  gint percent = 0;
  gst_query_parse_buffering_percent(query, &is_busy, &percent);
  GstBufferingMode mode = GST_BUFFERING_STREAM;
  gst_query_parse_buffering_stats(query, &mode, nullptr, nullptr, nullptr);
  GstFormat format = GST_FORMAT_UNDEFINED;
  gint64 start = -1;
  gint64 stop = -1;
  gst_query_parse_buffering_range(query, &format, &start, &stop, nullptr);
  std::vector<Napi::Value> ranges;
  const auto add_range = [&] {
    if (format != GST_FORMAT_PERCENT || start < 0 || stop < start) return;
    const auto share = [](gint64 part) {
      return static_cast<double>(part) / GST_FORMAT_PERCENT_MAX;
    };
    ranges.push_back(Record(env).Set("start", share(start)).Set("stop", share(stop)).value());
  };
  const guint count = gst_query_get_n_buffering_ranges(query);
  if (count == 0) add_range();
  for (guint i = 0; i < count; ++i) {
    gst_query_parse_nth_buffering_range(query, i, &start, &stop);
    add_range();
  }
  return Record(env)
      .Set("busy", is_busy != FALSE)
      .Set("percent", percent)
      .Set("mode", EnumNick(GST_TYPE_BUFFERING_MODE, mode))
      .Set("ranges", ranges)
      .value();
}

}  // namespace

// Null stands for a query that nobody has answered.
template <>
struct Convert<Ref<GstQuery>> {
  static Napi::Value ToJs(Env& env, const Ref<GstQuery>& query) {
    if (!query) return env.js().Null();
    if (query->type == GST_QUERY_LATENCY) return LatencyToJs(env, query.get());
    return (query->type == GST_QUERY_SEEKING ? SeekingToJs : BufferingToJs)(env, query.get());
  }
};

namespace {

Id Query(Env& env, const Ref<GstElement>& element, const std::string& type) {
  return StartObjectJob(env, {element.get(), Track::kReads, "query"}, [element, type] {
    auto query = Adopt(type == "latency"   ? gst_query_new_latency()
                       : type == "seeking" ? gst_query_new_seeking(GST_FORMAT_TIME)
                                           : gst_query_new_buffering(GST_FORMAT_PERCENT));
    return QueryElement(element, query.get()) ? query : Ref<GstQuery>();
  });
}

std::vector<Napi::Value> StreamsIn(Env& env, const Ref<GstStreamCollection>& collection) {
  std::vector<Napi::Value> streams;
  for (guint i = 0; i < gst_stream_collection_get_size(collection.get()); ++i) {
    GstStream* stream = gst_stream_collection_get_stream(collection.get(), i);
    streams.push_back(Tuple(env, gst_stream_get_stream_id(stream),
                            static_cast<int>(gst_stream_get_stream_type(stream)),
                            Adopt(gst_stream_get_caps(stream)),
                            TagsToJs(env, Adopt(gst_stream_get_tags(stream)).get())));
  }
  return streams;
}

// Into GST_DEBUG_DUMP_DOT_DIR, if that is set.
bool DumpDot(Env& env, const Ref<GstBin>& bin, const std::string& name) {
  return Read(env, bin.get(), "dot", [bin, name] {
    gst_debug_bin_to_dot_file_with_ts(bin.get(), GST_DEBUG_GRAPH_SHOW_ALL, name.c_str());
    return true;
  });
}

}  // namespace

void ExportQueries(Exports& exports) {
  exports.Add<Query>("query").Add<StreamsIn>("streamsIn").Add<DumpDot>("dumpDot");
}

}  // namespace gstnode
