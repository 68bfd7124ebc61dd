// The shape of a pipeline: what bins hold, and what pads elements have.
#include <algorithm>

#include "core/object.h"
#include "core/object_call.h"
#include "core/sender.h"
#include "core/shutdown.h"
#include "modules.h"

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

// A bin takes an element that is changing state for one that prerolls, and pauses until it has. One
// that is stopping after a removal never will. So that stop is waited for, and hidden if it is held
// up.
void SettleRemoval(Env& env, const Element& element) {
  const Lane lane{element.get(), Track::kState};
  if (!env.runner().IsBusy(lane) || AwaitOnObject(env, {lane, [element] {}})) return;
  ChangeOrQueue(env, element.get(), [element] {
    GST_OBJECT_LOCK(element.get());
    if (GST_STATE_TARGET(element.get()) == GST_STATE_NULL)
      GST_STATE_RETURN(element.get()) = GST_STATE_CHANGE_SUCCESS;
    GST_OBJECT_UNLOCK(element.get());
  });
}

// Adds all of them or none. Gives the one that the bin refused, if any.
Element AddElements(Env& env, const Ref<GstBin>& bin, const std::vector<Element>& elements) {
  for (const Element& element : elements) SettleRemoval(env, element);
  const auto remove_until = [bin, elements](const Element& end) {
    for (auto at = elements.begin(); at != elements.end() && at->get() != end.get(); ++at) {
      // Locked, or a capsfilter would be taken for that of a failed link, and left so.
      const bool was_unlocked = gst_element_set_locked_state(at->get(), TRUE) != FALSE;
      gst_bin_remove(bin.get(), at->get());
      if (was_unlocked) gst_element_set_locked_state(at->get(), FALSE);
    }
  };
  const auto add = [bin, elements, remove_until] {
    for (const Element& element : elements) {
      if (gst_bin_add(bin.get(), element.get()) != FALSE) continue;
      remove_until(element);
      return element;
    }
    return Element();
  };
  return ChangeGraph(env, bin.get(), bin.get(), add, [remove_until](const Element& refused) {
    if (!refused) remove_until({});
  });
}

// Out first and stopped after: a stopped element that is still linked would stop those before it.
Id RemoveElement(Env& env, const Ref<GstBin>& bin, const Element& element) {
  // What it has yet to say must not overtake what it said as a part of the pipeline.
  ShareSender(element.get(), bin.get());
  const auto removed = std::make_shared<std::promise<void>>();
  const std::shared_future<void> after = removed->get_future();
  ChangeOrQueue(env, bin.get(), [bin, element, removed] {
    // A state change of the bin that is under way could otherwise start it again.
    gst_element_set_locked_state(element.get(), TRUE);
    gst_bin_remove(bin.get(), element.get());
    removed->set_value();
  });
  Stop(env, element, after);
  return StartObjectJob(env, {element.get(), Track::kState}, [element] {
    return gst_element_set_locked_state(element.get(), FALSE) != FALSE;
  });
}

// Done after the element's changes of state so far, as a letter of the pipeline that it is in now.
Id MarkStateJobs(Env& env, const Element& element) {
  return StartObjectJob(env, {element.get(), Track::kState}, [element] { return true; });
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
      .Add<PadAddedHandlersOf>("padAddedHandlersOf")
      .Add<IsConnected>("isConnected")
      .Add<AddElements>("addElements")
      .Add<RemoveElement>("removeElement")
      .Add<MarkStateJobs>("markStateJobs");
}

}  // namespace gstnode
