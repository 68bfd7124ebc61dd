// Clocks: a pipeline's own, and those that are shared over the network.
#include <gio/gio.h>
#include <gst/net/net.h>

#include "modules.h"
#include "object/object.h"
#include "runtime/job.h"

namespace gstnode {
namespace {

using Clock = Ref<GstClock>;
using Pipeline = Ref<GstPipeline>;

Clock SystemClock(Env&) { return Adopt(gst_system_clock_obtain()); }

Time TimeOf(Env&, const Clock& clock) { return {gst_clock_get_time(clock.get())}; }

// The pipeline's fixed or chosen clock, its base time, and the running time of its last pause.
Napi::Value TimingOf(Env& env, const Pipeline& pipeline) {
  GstElement* element = GST_ELEMENT(pipeline.get());
  const bool is_fixed = GST_OBJECT_FLAG_IS_SET(element, GST_PIPELINE_FLAG_FIXED_CLOCK);
  const Clock clock = Adopt(is_fixed ? gst_pipeline_get_pipeline_clock(pipeline.get())
                                     : gst_element_get_clock(element));
  return Tuple(env, clock, Time{gst_element_get_base_time(element)},
               Time{gst_element_get_start_time(element)});
}

void UseClock(Env&, const Pipeline& pipeline, const std::optional<Clock>& clock, Time base_time) {
  GstElement* element = GST_ELEMENT(pipeline.get());
  if (clock) {
    gst_pipeline_use_clock(pipeline.get(), clock->get());
  } else {
    gst_pipeline_auto_clock(pipeline.get());
  }
  // With no start time, a pipeline never works out a base time of its own.
  const bool is_given = GST_CLOCK_TIME_IS_VALID(base_time.ns);
  gst_element_set_start_time(element, is_given ? GST_CLOCK_TIME_NONE : 0);
  if (is_given) gst_element_set_base_time(element, base_time.ns);
}

// Dropping the provider's last reference ends its thread and closes its socket.
class Server : public Resource {
 public:
  explicit Server(Ref<GObject> provider) : provider_(std::move(provider)) {}
  const char* Kind() const override { return "objects"; }

 private:
  Ref<GObject> provider_;
};

// Gives the server and its port.
Napi::Value ServeClock(Env& env, const Clock& clock, const std::string& address, int port) {
  GError* raw_error = nullptr;
  auto provider = Adopt(static_cast<GObject*>(
      g_initable_new(GST_TYPE_NET_TIME_PROVIDER, nullptr, &raw_error, "clock", clock.get(),
                     "address", address.c_str(), "port", port, nullptr)));
  const OwnedError error(raw_error);
  if (!provider) throw Failure("resource/open-read-write", error ? error->message : "It failed");
  if (g_object_is_floating(provider.get())) g_object_ref_sink(provider.get());
  g_object_get(provider.get(), "port", &port, nullptr);
  const Id id = env.handles().NewId();
  return Tuple(env, env.handles().Add(id, std::make_unique<Server>(std::move(provider))), port);
}

// The job's result is null if the server has not answered in time.
Id ConnectClock(Env& env, const std::string& address, int port, Time timeout) {
  // The copy's address is unique, so each connection gets its own lane.
  const auto target = std::make_shared<std::string>(address);
  return StartJob(env, {target.get(), Track::kOther}, [target, port, timeout] {
    const Clock clock = Adopt(gst_net_client_clock_new(nullptr, target->c_str(), port, 0));
    return clock && gst_clock_wait_for_sync(clock.get(), timeout.ns) != FALSE ? clock : Clock();
  });
}

}  // namespace

void ExportClocks(Exports& exports) {
  exports.Add<SystemClock>("systemClock")
      .Add<TimeOf>("timeOf")
      .Add<TimingOf>("timingOf")
      .Add<UseClock>("useClock")
      .Add<ServeClock>("serveClock")
      .Add<ConnectClock>("connectClock");
}

}  // namespace gstnode
