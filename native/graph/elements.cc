// The shape of a pipeline: what bins hold, and what pads elements have.
#include <algorithm>

#include "modules.h"
#include "object/object.h"
#include "state/unlinked_sinks.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

const char* FactoryOf(Env&, const Element& element) {
  GstElementFactory* factory = gst_element_get_factory(element.get());
  return factory != nullptr ? GST_OBJECT_NAME(factory) : nullptr;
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

// In the order in which they were added.
std::vector<Element> ElementsOf(Env& env, const Ref<GstBin>& bin) {
  auto children = ChildrenOf(env, bin);
  std::reverse(children.begin(), children.end());
  return children;
}

// As gst_bin_get_by_name, which would take the lock of every element.
Element FindElement(Env& env, const Ref<GstBin>& bin, const std::string& name) {
  for (const Element& child : ChildrenOf(env, bin)) {
    if (NameOf(child.get()) == name) return child;
    if (!GST_IS_BIN(child.get())) continue;
    if (Element found = FindElement(env, Retain(GST_BIN(child.get())), name)) return found;
  }
  return {};
}

bool IsAppElement(GstElement* element) {
  return GST_IS_APP_SINK(element) || GST_IS_APP_SRC(element);
}

bool IsTextOverlay(GstElement* element) { return HasType(element, "GstBaseTextOverlay"); }

// On a new element, these handlers are the delayed links of gst_parse_launch. GLib finds only the
// first match, so each is blocked to reach the next.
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

// Searches only the elements that the user added, not the internal children of other elements.
template <bool (*Matches)(GstElement*)>
std::vector<Element> Select(Env& env, const Element& root) {
  std::vector<Element> found;
  std::vector<Element> open{root};
  while (!open.empty()) {
    const Element element = std::move(open.back());
    open.pop_back();
    if (Matches(element.get())) found.push_back(element);
    if (!IsPlainBin(element.get())) continue;
    for (Element& child : ChildrenOf(env, Retain(GST_BIN(element.get())))) {
      open.push_back(std::move(child));
    }
  }
  return found;
}

}  // namespace

void ExportElements(Exports& exports) {
  exports.Add<FactoryOf>("factoryOf")
      .Add<PadsOf>("padsOf")
      .Add<TemplatesOf>("templatesOf")
      .Add<ElementsOf>("childrenOf")
      .Add<FindElement>("findElement")
      .Add<Select<IsAppElement>>("appElementsOf")
      .Add<Select<HasSometimesPads>>("dynamicElementsOf")
      .Add<Select<IsTextOverlay>>("textOverlaysOf")
      .Add<Select<WasNeverLinked>>("neverLinkedSinksOf")
      .Add<PadAddedHandlersOf>("padAddedHandlersOf")
      .Add<IsConnected>("isConnected");
}

}  // namespace gstnode
