// What the JS side of an element calls.
#include <gst/base/base.h>

#include "base/elements/bridge.h"
#include "modules.h"
#include "object/object_call.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

// Each number is a bigint, or null for "none".
void ConfigureElement(Env&, const Element& element, const std::string& name, bool lasts,
                      const std::vector<Time>& numbers, Ref<GstCaps> caps) {
  Setting setting{{}, std::move(caps)};
  for (const Time number : numbers) setting.numbers.push_back(number.ns);
  Bridge::Of(element.get()).Set(name, std::move(setting), lasts);
}

// These two settings are needed before the first buffer, so they are applied at once.
void SetSourceMode(Env& env, Id id, bool is_live, bool has_time) {
  auto* source = static_cast<GstBaseSrc*>(ObjectOf(env, id, GST_TYPE_BASE_SRC));
  Bridge::Of(source).Set("has-time", {{has_time ? 1U : 0U}, {}}, true);
  gst_base_src_set_live(source, is_live);
  gst_base_src_set_format(source, has_time ? GST_FORMAT_TIME : GST_FORMAT_BYTES);
}

// Posting can block, since each bin that the message passes through takes its lock.
void Post(Env& env, const Element& element, GstMessage* adopted) {
  ChangeOrQueue(env, element.get(), [element, message = Adopt(adopted)] {
    gst_element_post_message(element.get(), Ref(message).Leak());
  });
}

void PostElementMessage(Env& env, const Element& element, Napi::Value structure) {
  Post(env, element,
       gst_message_new_element(GST_OBJECT(element.get()),
                               StructureFromJs(env, structure).release()));
}

void PostLatency(Env& env, const Element& element) {
  Post(env, element, gst_message_new_latency(GST_OBJECT(element.get())));
}

void PostError(Env& env, const Element& element, const std::string& message) {
  const OwnedError error(
      g_error_new_literal(GST_CORE_ERROR, GST_CORE_ERROR_FAILED, message.c_str()));
  Post(env, element, gst_message_new_error(GST_OBJECT(element.get()), error.get(), nullptr));
}

void SetOutputMetas(Env&, const Element& element, Metas metas) {
  Bridge::Of(element.get()).SetOutputMetas(std::move(metas));
}

GstAggregatorPad* InputOf(Env& env, Id pad) {
  return static_cast<GstAggregatorPad*>(ObjectOf(env, pad, GST_TYPE_AGGREGATOR_PAD));
}

std::optional<Loan> NextInput(Env& env, Id id, bool pop) {
  GstAggregatorPad* pad = InputOf(env, id);
  Origin origin = OriginOfInput(GST_PAD(pad));
  auto buffer =
      Adopt(pop ? gst_aggregator_pad_pop_buffer(pad) : gst_aggregator_pad_peek_buffer(pad));
  if (!buffer) return std::nullopt;
  return Loan{Retain(GST_PAD(pad)), std::move(buffer), false, std::move(origin)};
}

bool DropInput(Env& env, Id pad) {
  return gst_aggregator_pad_drop_buffer(InputOf(env, pad)) != FALSE;
}

bool IsInputEnded(Env& env, Id pad) {
  return gst_aggregator_pad_is_eos(InputOf(env, pad)) != FALSE;
}

}  // namespace

void ExportElementCalls(Exports& exports) {
  exports.Add<ConfigureElement>("configureElement")
      .Add<SetSourceMode>("setSourceMode")
      .Add<PostElementMessage>("postElementMessage")
      .Add<PostLatency>("postLatency")
      .Add<PostError>("postError")
      .Add<SetOutputMetas>("setOutputMetas")
      .Add<NextInput>("nextInput")
      .Add<DropInput>("dropInput")
      .Add<IsInputEnded>("isInputEnded");
}

}  // namespace gstnode
