// The shape of a pipeline: what bins hold, what pads elements have, and links between elements.
#include <algorithm>

#include "core/object.h"
#include "core/value.h"
#include "modules.h"
#include "pipeline/link_guard.h"
#include "runtime/job.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;
using Pad = Ref<GstPad>;

const char* FactoryOf(Env&, const Element& element) {
  GstElementFactory* factory = gst_element_get_factory(element.get());
  return factory != nullptr ? GST_OBJECT_NAME(factory) : nullptr;
}

std::vector<Pad> PadsOf(Env&, const Element& element) {
  return Collect<GstPad>(gst_element_iterate_pads(element.get()));
}

std::vector<Napi::Value> TemplatesOf(Env& env, const Element& element) {
  std::vector<Napi::Value> templates;
  for (const GList* item = gst_element_get_pad_template_list(element.get()); item != nullptr;
       item = item->next) {
    const auto* pattern = static_cast<GstPadTemplate*>(item->data);
    templates.push_back(Record(env)
                            .Set("name", pattern->name_template)
                            .Set("direction", EnumNick(GST_TYPE_PAD_DIRECTION, pattern->direction))
                            .Set("presence", EnumNick(GST_TYPE_PAD_PRESENCE, pattern->presence))
                            .value());
  }
  return templates;
}

Pad RequestPad(Env&, const Element& element, const std::string& name) {
  return Adopt(gst_element_request_pad_simple(element.get(), name.c_str()));
}

// Deactivating a pad waits for the thread that streams through it, so this is a job unless the
// element is at rest.
Id ReleasePad(Env& env, const Element& element, const Pad& pad) {
  const auto release = [element, pad] {
    if (gst_object_has_as_parent(GST_OBJECT(pad.get()), GST_OBJECT(element.get())) == FALSE) {
      return false;
    }
    gst_element_release_request_pad(element.get(), pad.get());
    return true;
  };
  if (gst_pad_is_active(pad.get())) return StartJob(env, {pad.get(), Track::kState}, release);
  release();
  return Id::kNone;
}

bool LinkElements(Env&, const Element& source, const std::optional<std::string>& pad,
                  const Element& sink, const Ref<GstCaps>& filter) {
  const LinkGuard guard;
  const gboolean linked =
      gst_element_link_pads_filtered(source.get(), OrNull(pad), sink.get(), nullptr, filter.get());
  guard.Check();
  return linked != FALSE;
}

// In the order in which they were added.
std::vector<Element> ChildrenOf(Env&, const Ref<GstBin>& bin) {
  auto children = Collect<GstElement>(gst_bin_iterate_elements(bin.get()));
  std::reverse(children.begin(), children.end());
  return children;
}

Element FindElement(Env&, const Ref<GstBin>& bin, const std::string& name) {
  return Adopt(gst_bin_get_by_name(bin.get(), name.c_str()));
}

// The appsinks and appsrcs that the user put there. Those inside other elements are theirs.
void CollectAppElements(GstElement* element, std::vector<Element>& found) {
  if (GST_IS_APP_SINK(element) || GST_IS_APP_SRC(element)) found.push_back(Retain(element));
  if (G_OBJECT_TYPE(element) != GST_TYPE_BIN && G_OBJECT_TYPE(element) != GST_TYPE_PIPELINE) return;
  for (const Element& child : Collect<GstElement>(gst_bin_iterate_elements(GST_BIN(element)))) {
    CollectAppElements(child.get(), found);
  }
}

std::vector<Element> AppElementsOf(Env&, const Element& root) {
  std::vector<Element> found;
  CollectAppElements(root.get(), found);
  return found;
}

bool AddElement(Env&, const Ref<GstBin>& bin, const Element& element) {
  return gst_bin_add(bin.get(), element.get()) != FALSE;
}

bool RemoveElement(Env&, const Ref<GstBin>& bin, const Element& element) {
  return gst_bin_remove(bin.get(), element.get()) != FALSE;
}

Pad AddGhostPad(Env&, const Element& bin, const std::string& name, const Pad& target) {
  auto ghost = Pad::Sink(gst_ghost_pad_new(name.c_str(), target.get()));
  if (!ghost || gst_element_add_pad(bin.get(), ghost.get()) == FALSE) return {};
  return ghost;
}

}  // namespace

void ExportElements(Exports& exports) {
  exports.Add<FactoryOf>("factoryOf")
      .Add<PadsOf>("padsOf")
      .Add<TemplatesOf>("templatesOf")
      .Add<RequestPad>("requestPad")
      .Add<ReleasePad>("releasePad")
      .Add<LinkElements>("linkElements")
      .Add<ChildrenOf>("childrenOf")
      .Add<FindElement>("findElement")
      .Add<AppElementsOf>("appElementsOf")
      .Add<AddElement>("addElement")
      .Add<RemoveElement>("removeElement")
      .Add<AddGhostPad>("addGhostPad");
}

}  // namespace gstnode
