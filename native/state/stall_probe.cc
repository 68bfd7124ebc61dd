// Whether data moves in a pipeline, and where its threads are when it does not.
//
// It only observes, and costs a stream one probe call per poll.
// lib/pipeline/stalls/wait-graph.ts draws the conclusions.
#include <gst/base/base.h>
#include <gst/video/video.h>

#include <algorithm>
#include <string_view>

#include "graph/topology.h"
#include "modules.h"
#include "object/object.h"
#include "object/object_call.h"
#include "object/peek.h"
#include "runtime/probe.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;
using Pad = Ref<GstPad>;

struct Node {
  Element element;
  std::vector<Pad> pads;
  // A sink whose EOS the pipeline waits for, unlike the one that rtspsrc has for its own reports.
  bool is_sink;
  // A bin that contains no elements yet, other than bins.
  bool is_empty_bin;
  // The outermost ancestor that is not a plain bin, such as a decodebin. May be null.
  Element owner;
};

// Adds the element and its descendants. Returns how many of them are not bins.
std::size_t Gather(const Element& element, bool is_in_sink, const Element& owner,
                   std::vector<Node>& nodes) {
  const bool is_sink = is_in_sink && HasFlag(element.get(), GST_ELEMENT_FLAG_SINK);
  const bool is_bin = GST_IS_BIN(element.get());
  std::size_t leaves = is_bin ? 0 : 1;
  if (auto children = is_bin ? PeekChildren(GST_BIN(element.get())) : std::nullopt) {
    std::reverse(children->begin(), children->end());
    const Element& inner_owner = owner || IsPlainBin(element.get()) ? owner : element;
    for (const Element& child : *children) leaves += Gather(child, is_sink, inner_owner, nodes);
  }
  nodes.push_back({element, PeekPads(element.get()).value_or(std::vector<Pad>()),
                   is_sink && !is_bin, leaves == 0, owner});
  return leaves;
}

std::vector<Node> NodesWithin(const Element& root) {
  std::vector<Node> nodes;
  Gather(root, true, {}, nodes);
  return nodes;
}

// A pad is watched by a probe that removes itself at the first buffer.
enum Mark : std::uint8_t { kUnwatched, kWatchedAfterMoving, kWatchedAndStill };

GQuark MarkQuark() {
  static const GQuark quark = g_quark_from_static_string("gst-node-movement");
  return quark;
}

Mark MarkOf(GstPad* pad) {
  return static_cast<Mark>(GPOINTER_TO_UINT(g_object_get_qdata(G_OBJECT(pad), MarkQuark())));
}

// RTCP goes on when the stream that it reports on has stopped.
bool CarriesReports(GstPad* pad) {
  const auto caps = Adopt(gst_pad_get_current_caps(pad));
  return caps && gst_caps_get_size(caps.get()) > 0 &&
         g_str_has_suffix(gst_structure_get_name(gst_caps_get_structure(caps.get(), 0)), "rtcp");
}

bool HasMoved(GstPad* pad) { return MarkOf(pad) != kWatchedAndStill && !CarriesReports(pad); }

// Begins a new period, and says whether a buffer passed in the last.
bool Watch(GstPad* pad) {
  const auto replace = [pad](Mark from, Mark to) {
    return g_object_replace_qdata(G_OBJECT(pad), MarkQuark(), GUINT_TO_POINTER(from),
                                  GUINT_TO_POINTER(to), nullptr, nullptr) != FALSE;
  };
  replace(kWatchedAfterMoving, kWatchedAndStill);
  if (!replace(kUnwatched, kWatchedAfterMoving)) return false;
  const auto unwatch = [](GstPad* pad, GstPadProbeInfo*, gpointer) {
    g_object_set_qdata(G_OBJECT(pad), MarkQuark(), nullptr);
    return GST_PAD_PROBE_REMOVE;
  };
  gst_pad_add_probe(pad, static_cast<GstPadProbeType>(kProbeBuffers), unwatch, nullptr, nullptr);
  return !CarriesReports(pad);
}

// Whether a buffer has passed any pad since the last call, and whether one has reached a sink.
Napi::Value PollFlow(Env& env, const Element& pipeline) {
  bool anywhere = false;
  bool into_sink = false;
  for (const Node& node : NodesWithin(pipeline)) {
    for (const Pad& pad : node.pads) {
      if (GST_IS_PROXY_PAD(pad.get()) || !Watch(pad.get())) continue;
      anywhere = true;
      into_sink = into_sink || node.is_sink;
    }
  }
  return Tuple(env, anywhere, into_sink);
}

// Whether a flush has begun at the pad, or at any pad within the element, and has not ended.
bool IsFlushing(Env&, const Ref<GObject>& object) {
  const auto is_flushing = [](const Pad& pad) {
    return gst_pad_is_active(pad.get()) != FALSE && GST_PAD_IS_FLUSHING(pad.get());
  };
  if (GST_IS_PAD(object.get())) return is_flushing(Retain(GST_PAD(object.get())));
  if (!GST_IS_ELEMENT(object.get())) return false;
  const auto nodes = NodesWithin(Retain(GST_ELEMENT(object.get())));
  return std::any_of(nodes.begin(), nodes.end(), [&](const Node& node) {
    return std::any_of(node.pads.begin(), node.pads.end(), is_flushing);
  });
}

// Pads are told apart by their addresses, so that no handle has to be made for them.
std::string KeyOf(const Pad& pad) { return std::to_string(reinterpret_cast<guintptr>(pad.get())); }

Napi::Value DescribePad(Env& env, const Pad& pad) {
  const FarEnd end = FarEndOf(pad);
  const bool is_input = GST_PAD_IS_SINK(pad.get());
  return Record(env)
      .Set("key", KeyOf(pad))
      .Set("name", NameOf(pad.get()))
      .Set("peer", end.pad ? std::optional(KeyOf(end.pad)) : std::nullopt)
      .Set("isInput", is_input)
      .Set("isPulling", GST_PAD_MODE(pad.get()) == GST_PAD_MODE_PULL)
      .Set("isStreaming", is_input && IsStreaming(pad.get()))
      .Set("isBlocking", end.is_blocking)
      .Set("isEos", GST_PAD_IS_EOS(pad.get()) != 0)
      .Set("isNotLinked", gst_pad_get_last_flow_return(pad.get()) == GST_FLOW_NOT_LINKED)
      .Set("hasTask", gst_pad_get_task_state(pad.get()) == GST_TASK_STARTED)
      .Set("hasMoved", HasMoved(pad.get()))
      .value();
}

guint64 NumberIn(gpointer object, const std::string& property) {
  Value value(G_TYPE_UINT64);
  g_object_get_property(G_OBJECT(object), property.c_str(), value.get());
  return g_value_get_uint64(value.get());
}

struct Level {
  std::string name;
  // In buffers, bytes and nanoseconds.
  std::vector<guint64> amounts;
  bool is_full = false;
};

// `holder` has the levels, and `queue` the limits.
Level LevelOf(std::string name, gpointer holder, gpointer queue) {
  Level level{std::move(name), {}};
  for (const char* unit : {"buffers", "bytes", "time"}) {
    const guint64 amount =
        level.amounts.emplace_back(NumberIn(holder, std::string("current-level-") + unit));
    const guint64 limit = NumberIn(queue, std::string("max-size-") + unit);
    level.is_full = level.is_full || (limit > 0 && amount >= limit);
  }
  return level;
}

std::vector<Napi::Value> LevelsOf(Env& env, const Node& node) {
  if (!IsQueue(node.element)) return {};
  const bool has_many = HasType(node.element.get(), "GstMultiQueue");
  const auto read = [has_many, queue = node.element, pads = node.pads] {
    const std::string name = NameOf(queue.get());
    if (!has_many) return std::vector{LevelOf(name, queue.get(), queue.get())};
    std::vector<Level> levels;
    for (const Pad& pad : pads) {
      if (GST_PAD_IS_SINK(pad.get()))
        levels.push_back(LevelOf(name + "." + NameOf(pad.get()), pad.get(), queue.get()));
    }
    return levels;
  };
  std::vector<Napi::Value> described;
  for (const Level& level :
       TryRead(env, node.element.get(), "levels", read).value_or(std::vector<Level>())) {
    described.push_back(Record(env)
                            .Set("name", level.name)
                            .Set("buffers", level.amounts[0])
                            .Set("bytes", level.amounts[1])
                            .Set("time", level.amounts[2])
                            .Set("isFull", level.is_full)
                            .value());
  }
  return described;
}

// Whether the element is a valve that lets nothing through, or a video encoder with latency.
bool HoldsBack(Env& env, const Element& element) {
  constexpr guint64 kTransformToGap = 2;
  const bool is_valve = HasType(element.get(), "GstValve");
  if (!is_valve && !GST_IS_VIDEO_ENCODER(element.get())) return false;
  const auto read = [element, is_valve] {
    if (is_valve) {
      return NumberIn(element.get(), "drop") != 0 &&
             NumberIn(element.get(), "drop-mode") != kTransformToGap;
    }
    GstClockTime least = 0;
    gst_video_encoder_get_latency(GST_VIDEO_ENCODER(element.get()), &least, nullptr);
    return least > 0;
  };
  return TryRead(env, element.get(), "holds back", read).value_or(false);
}

// Whether a sink that waits for its first buffer has got it. Null for any other element.
std::optional<bool> PrerollOf(GstElement* element) {
  if (!GST_IS_BASE_SINK(element)) return std::nullopt;
  const GstBaseSink* sink = GST_BASE_SINK(element);
  // A sink that was paused while rendering has need_preroll unset, but waits all the same.
  if (sink->have_preroll != FALSE) return true;
  if (sink->need_preroll == FALSE) return std::nullopt;
  return PeekState(element).second != GST_STATE_VOID_PENDING ? std::optional(false) : std::nullopt;
}

std::vector<Napi::Value> DescribeFlow(Env& env, const Element& pipeline) {
  const auto waiters = env.mailbox()->Waiters();
  std::vector<Napi::Value> described;
  for (const Node& node : NodesWithin(pipeline)) {
    GstElement* element = node.element.get();
    GstElementFactory* factory = gst_element_get_factory(element);
    const auto waits_for_js = [&](const void* object) {
      return std::any_of(waiters.begin(), waiters.end(),
                         [&](const auto& waiter) { return waiter->reason().object == object; });
    };
    bool is_in_js = waits_for_js(element);
    std::vector<Napi::Value> pads;
    for (const Pad& pad : node.pads) {
      is_in_js = is_in_js || waits_for_js(pad.get());
      if (!GST_IS_PROXY_PAD(pad.get())) pads.push_back(DescribePad(env, pad));
    }
    const auto parent = PeekParent(GST_OBJECT(element));
    described.push_back(
        Record(env)
            .Set("name", NameOf(element))
            .Set("parent", parent ? std::optional(NameOf(parent.get())) : std::nullopt)
            .Set("owner", node.owner ? std::optional(NameOf(node.owner.get())) : std::nullopt)
            .Set("isAsync", PeekState(element).second != GST_STATE_VOID_PENDING)
            .Set("isInJob", env.runner().IsBusy({element, Track::kState}))
            .Set("factory", factory != nullptr ? GST_OBJECT_NAME(factory) : nullptr)
            .Set("state", EnumNick(GST_TYPE_STATE, PeekState(element).first))
            .Set("isBin", GST_IS_BIN(element) != FALSE)
            .Set("isEmptyBin", node.is_empty_bin)
            .Set("isDynamic", HasSometimesPads(element))
            .Set("isSink", node.is_sink)
            .Set("isInJs", is_in_js)
            .Set("isPrerolled", PrerollOf(element))
            .Set("holdsBack", HoldsBack(env, node.element))
            .Set("pads", pads)
            .Set("levels", LevelsOf(env, node))
            .value());
  }
  return described;
}

}  // namespace

void ExportStallProbe(Exports& exports) {
  exports.Add<PollFlow>("pollFlow").Add<IsFlushing>("isFlushing").Add<DescribeFlow>("describeFlow");
}

}  // namespace gstnode
