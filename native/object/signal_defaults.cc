#include "object/signal_defaults.h"

#include <string_view>
#include <vector>

#include "runtime/ref.h"

namespace gstnode {
namespace {

// Signals that ask for permission. Not accept-certificate, which also refuses with no listener.
bool AsksForLeave(std::string_view name) {
  return name == "autoplug-continue" || name == "before-send" || name == "caller-connecting" ||
         name == "seek-data" || name == "select-stream";
}

// Only the class handler of these signals knows the answer, which depends only on the arguments.
bool IsAnsweredByClass(std::string_view name) {
  return name == "autoplug-factories" || name == "get-fragment-stream" ||
         name == "get-playlist-stream";
}

// Emits the signal on another element of the same class, which has no listener.
void AskAnother(GstElement* emitter, guint signal, const GValue* params, GValue* result) {
  const auto other =
      Ref<GstElement>::Sink(GST_ELEMENT(g_object_new(G_OBJECT_TYPE(emitter), nullptr)));
  constexpr const char* kSoftware = "force-sw-decoders";
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(emitter), kSoftware) != nullptr) {
    Value is_forced(G_TYPE_BOOLEAN);
    g_object_get_property(G_OBJECT(emitter), kSoftware, is_forced.get());
    g_object_set_property(G_OBJECT(other.get()), kSoftware, is_forced.get());
  }
  GSignalQuery query;
  g_signal_query(signal, &query);
  Value self(G_OBJECT_TYPE(emitter));
  g_value_set_object(self.get(), other.get());
  std::vector<GValue> borrowed(params, params + query.n_params + 1);
  borrowed[0] = *self.get();
  g_signal_emitv(borrowed.data(), signal, 0, result);
}

}  // namespace

void SetDefaultResult(guint signal, const GValue* params, GValue* result) {
  const std::string_view name = g_signal_name(signal);
  gpointer emitter = g_value_peek_pointer(&params[0]);
  if (G_VALUE_HOLDS_BOOLEAN(result) && AsksForLeave(name)) {
    g_value_set_boolean(result, TRUE);
  } else if (G_VALUE_HOLDS_INT(result) && name == "select-stream") {
    // This leaves the choice to decodebin3.
    g_value_set_int(result, -1);
  } else if (GST_IS_BIN(emitter) && name == "do-latency") {
    g_value_set_boolean(result, GST_BIN_GET_CLASS(emitter)->do_latency(GST_BIN(emitter)));
  } else if (GST_IS_BIN(emitter) && IsAnsweredByClass(name)) {
    AskAnother(GST_ELEMENT(emitter), signal, params, result);
  }
}

}  // namespace gstnode
