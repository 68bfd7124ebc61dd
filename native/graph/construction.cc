// New elements, bins and pipelines: from a factory, or from a description.
#include <string_view>

#include "modules.h"
#include "object/builder.h"
#include "object/object.h"
#include "values/value.h"
#include "workarounds/link_guard.h"

namespace gstnode {
namespace {

// GStreamer tries a filtered link by adding a capsfilter, which it stops and removes if the link
// fails. A concurrent state change of the bin could restart the capsfilter, and GStreamer would
// warn when it is freed. A locked state means that whoever is removing the element will stop it.
void StopRemovedFilter(GstBin*, GstBin* parent, GstElement* element, gpointer) {
  if (!HasType(element, "GstCapsFilter")) return;
  if (!IsPlainBin(parent) || GST_OBJECT_PARENT(element) != nullptr) return;
  if (gst_element_set_locked_state(element, TRUE)) gst_element_set_state(element, GST_STATE_NULL);
}

Id SetUpPipeline(Env& env, GstElement* pipeline) {
  g_signal_connect(pipeline, "deep-element-removed", G_CALLBACK(StopRemovedFilter), nullptr);
  return HandleOfPipeline(env, pipeline);
}

// `names` and `values` are the properties that can be set only at construction.
Id MakeElement(Env& env, const std::string& factory, const std::vector<std::string>& names,
               const std::vector<Value>& values) {
  Builder builder(env);
  const LogTrap trap;
  std::vector<const gchar*> keys;
  keys.reserve(names.size());
  for (const std::string& name : names) keys.push_back(name.c_str());
  const auto element = Ref<GstElement>::Sink(gst_element_factory_make_with_properties(
      factory.c_str(), static_cast<guint>(values.size()), keys.data(),
      values.empty() ? nullptr : values.front().get()));
  builder.Check();
  trap.Check();
  if (!element) throw Failure("no-such-element", "Could not create a " + factory + " element");
  return GST_IS_PIPELINE(element.get()) ? SetUpPipeline(env, element.get())
                                        : HandleOf(env, element.get());
}

Ref<GstElement> Parse(Env& env, const std::string& text, GstParseFlags flags) {
  Builder builder(env);
  const LogTrap trap;
  const LinkGuard guard;
  GError* raw_error = nullptr;
  auto element = Ref<GstElement>::Sink(gst_parse_launch_full(
      text.c_str(), nullptr, static_cast<GstParseFlags>(flags | GST_PARSE_FLAG_FATAL_ERRORS),
      &raw_error));
  const OwnedError error(raw_error);
  builder.Check();
  guard.Check();
  if (error) throw Failure(*error);
  // Out-of-range and read-only values are accepted with a warning, and then ignored.
  trap.Check("could-not-set-property");
  if (!element) throw Failure("empty", "The description makes no element");
  return element;
}

Ref<GstElement> Enclose(const Ref<GstElement>& element, GstElement* floating_bin) {
  auto bin = Ref<GstElement>::Sink(floating_bin);
  gst_bin_add(GST_BIN(bin.get()), element.get());
  return bin;
}

Id ParsePipeline(Env& env, const std::string& text) {
  auto element = Parse(env, text, GST_PARSE_FLAG_NONE);
  if (!GST_IS_PIPELINE(element.get())) element = Enclose(element, gst_pipeline_new(nullptr));
  return SetUpPipeline(env, element.get());
}

Ref<GstElement> ParseElement(Env& env, const std::string& text) {
  return Parse(env, text, GST_PARSE_FLAG_PLACE_IN_BIN);
}

Ref<GstElement> ParseBin(Env& env, const std::string& text) {
  auto element = ParseElement(env, text);
  if (G_OBJECT_TYPE(element.get()) == GST_TYPE_BIN) return element;
  return Enclose(element, gst_bin_new(nullptr));
}

}  // namespace

void ExportConstruction(Exports& exports) {
  exports.Add<MakeElement>("makeElement")
      .Add<ParsePipeline>("parsePipeline")
      .Add<ParseElement>("parseElement")
      .Add<ParseBin>("parseBin");
}

}  // namespace gstnode
