// The shape of a pipeline: what bins hold, what pads elements have, and links between elements.
#include <algorithm>

#include "core/object.h"
#include "core/shutdown.h"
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
                  const Element& sink, const std::optional<std::string>& sink_pad,
                  const Ref<GstCaps>& filter) {
  const LinkGuard guard;
  const gboolean linked = gst_element_link_pads_filtered(source.get(), OrNull(pad), sink.get(),
                                                         OrNull(sink_pad), filter.get());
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

bool IsAppElement(GstElement* element) {
  return GST_IS_APP_SINK(element) || GST_IS_APP_SRC(element);
}

bool HasSometimesPads(GstElement* element) {
  const GList* item = gst_element_get_pad_template_list(element);
  while (item != nullptr && GST_PAD_TEMPLATE_PRESENCE(item->data) != GST_PAD_SOMETIMES) {
    item = item->next;
  }
  return item != nullptr;
}

// On a fresh element, these are the links that the parser has put off. GLib finds only the first
// match, so each is blocked to get at the next.
std::vector<gulong> PadAddedHandlersOf(Env&, const Element& element) {
  const auto match = static_cast<GSignalMatchType>(G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_UNBLOCKED);
  const guint signal = g_signal_lookup("pad-added", GST_TYPE_ELEMENT);
  std::vector<gulong> ids;
  while (const gulong id =
             g_signal_handler_find(element.get(), match, signal, 0, nullptr, nullptr, nullptr)) {
    ids.push_back(id);
    g_signal_handler_block(element.get(), id);
  }
  for (const gulong id : ids) g_signal_handler_unblock(element.get(), id);
  return ids;
}

bool IsConnected(Env&, const Element& element, gulong handler) {
  return g_signal_handler_is_connected(element.get(), handler) != FALSE;
}

// Among the elements that the user put there. Those inside other elements are theirs.
template <bool (*Matches)(GstElement*)>
std::vector<Element> Select(Env&, const Element& root) {
  std::vector<Element> found;
  std::vector<Element> open{root};
  while (!open.empty()) {
    const Element element = std::move(open.back());
    open.pop_back();
    if (Matches(element.get())) found.push_back(element);
    const GType type = G_OBJECT_TYPE(element.get());
    if (type != GST_TYPE_BIN && type != GST_TYPE_PIPELINE) continue;
    for (Element& child : Collect<GstElement>(gst_bin_iterate_elements(GST_BIN(element.get())))) {
      open.push_back(std::move(child));
    }
  }
  return found;
}

bool AddElement(Env&, const Ref<GstBin>& bin, const Element& element) {
  return gst_bin_add(bin.get(), element.get()) != FALSE;
}

// Out first and stopped after: a stopped element that is still linked would stop those before it.
Id RemoveElement(Env& env, const Ref<GstBin>& bin, const Element& element) {
  // A state change of the bin that is under way could otherwise start it again.
  gst_element_set_locked_state(element.get(), TRUE);
  gst_bin_remove(bin.get(), element.get());
  Stop(env, element);
  return StartJob(env, {element.get(), Track::kState}, [element] {
    return gst_element_set_locked_state(element.get(), FALSE) != FALSE;
  });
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
      .Add<Select<IsAppElement>>("appElementsOf")
      .Add<Select<HasSometimesPads>>("dynamicElementsOf")
      .Add<PadAddedHandlersOf>("padAddedHandlersOf")
      .Add<IsConnected>("isConnected")
      .Add<AddElement>("addElement")
      .Add<RemoveElement>("removeElement")
      .Add<AddGhostPad>("addGhostPad");
}

}  // namespace gstnode
