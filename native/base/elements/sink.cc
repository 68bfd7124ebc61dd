// GstBaseSink.
#include <gst/base/base.h>

#include "app/clipping.h"
#include "base/elements/bridge.h"

namespace gstnode {
namespace {

GstFlowReturn Show(GstBaseSink* self, const char* hook, GstBuffer* buffer) {
  Bridge& bridge = Bridge::Of(self);
  bridge.Prepare(self->segment, GST_BUFFER_PTS(buffer));
  return bridge.Stream(hook, G_TYPE_BOOLEAN, Loan{Retain(self->sinkpad), Retain(buffer)}).flow;
}

// No `unlock` function: a pause calls it too, and should let the current buffer finish rendering.
void InitClass(gpointer type_class, const Definition& definition) {
  auto* base = GST_BASE_SINK_CLASS(type_class);
  SetStartAndStop(base);
  base->set_caps = [](GstBaseSink* self, GstCaps* caps) -> gboolean {
    ClipOnlyIfRaw(self, caps);
    return Bridge::Of(self).SetCaps(self->sinkpad, caps);
  };
  base->event = [](GstBaseSink* self, GstEvent* adopted) {
    return Bridge::Of(self).Event(self->sinkpad, adopted, [self](GstEvent* event) {
      return ParentOf<GstBaseSinkClass>(self)->event(self, event);
    });
  };
  if (definition.Has("render")) {
    base->render = [](GstBaseSink* self, GstBuffer* buffer) {
      return Show(self, "render", buffer);
    };
  }
  if (definition.Has("preroll")) {
    base->preroll = [](GstBaseSink* self, GstBuffer* buffer) {
      return Show(self, "preroll", buffer);
    };
  }
}

}  // namespace

const Kind kBaseSink{gst_base_sink_get_type, InitClass, nullptr};

}  // namespace gstnode
