// Cameras, microphones and speakers. Probing for them blocks, so it is done in jobs.
#include "modules.h"
#include "object/builder.h"
#include "object/object.h"
#include "runtime/job.h"
#include "values/value.h"

namespace gstnode {
namespace {

using Device = Ref<GstDevice>;
using Monitor = Ref<GstDeviceMonitor>;

// Null if no provider has devices of these classes.
Monitor NewMonitor(const std::optional<std::string>& classes, const Ref<GstCaps>& caps) {
  Monitor monitor = Adopt(gst_device_monitor_new());
  gst_device_monitor_add_filter(monitor.get(), OrNull(classes), caps.get());
  return AdoptStrings(gst_device_monitor_get_providers(monitor.get())).empty() ? Monitor()
                                                                               : monitor;
}

std::vector<Device> DevicesOf(const Monitor& monitor) {
  std::vector<Device> devices;
  const Owned<GList, g_list_free> list(monitor ? gst_device_monitor_get_devices(monitor.get())
                                               : nullptr);
  for (const GList* item = list.get(); item != nullptr; item = item->next) {
    devices.push_back(Adopt(GST_DEVICE(item->data)));
  }
  return devices;
}

// Providers are shared by all monitors, and cannot be started and probed at once.
Lane DeviceLane() {
  static char lane = 0;
  return {&lane, Track::kOther};
}

Id ListDevices(Env& env, const std::optional<std::string>& classes, const Ref<GstCaps>& caps) {
  return StartJob(env, DeviceLane(),
                  [classes, caps] { return DevicesOf(NewMonitor(classes, caps)); });
}

struct Address {
  Id id;
  std::shared_ptr<Mailbox> mailbox;

  // For a "changed" message, `old` is the device that was replaced.
  void Post(const char* type, const Device& device, const Device& old = {}) const {
    mailbox->Post(kNoPipeline, {id, [=](Env& env) { return Tuple(env, type, device, old); }});
  }
};

GstBusSyncReply OnMessage(GstBus*, GstMessage* adopted, gpointer data) {
  const auto message = Adopt(adopted);
  GstDevice* device = nullptr;
  GstDevice* old = nullptr;
  const char* type = nullptr;
  if (message->type == GST_MESSAGE_DEVICE_ADDED) {
    gst_message_parse_device_added(adopted, &device);
    type = "added";
  } else if (message->type == GST_MESSAGE_DEVICE_REMOVED) {
    gst_message_parse_device_removed(adopted, &device);
    type = "removed";
  } else if (message->type == GST_MESSAGE_DEVICE_CHANGED) {
    gst_message_parse_device_changed(adopted, &device, &old);
    type = "changed";
  }
  if (type != nullptr) UserData<Address>::Get(data).Post(type, Adopt(device), Adopt(old));
  return GST_BUS_DROP;
}

class DeviceWatch : public Resource {
 public:
  DeviceWatch(Env& env, Id id, const std::optional<std::string>& classes, const Ref<GstCaps>& caps)
      : runner_(env.runner()) {
    const auto address = std::make_shared<Address>(Address{id, env.mailbox()});
    runner_.Submit(DeviceLane(), [started = started_, address, classes, caps] {
      const LogTrap ignored;
      const Monitor monitor = NewMonitor(classes, caps);
      if (!monitor) return;
      gst_bus_set_sync_handler(Adopt(gst_device_monitor_get_bus(monitor.get())).get(), OnMessage,
                               UserData<Address>::New(address), UserData<Address>::Destroy);
      if (gst_device_monitor_start(monitor.get()) == FALSE) return;
      *started = monitor;
      // A provider announces its existing devices only if no other monitor has started it.
      for (const Device& device : DevicesOf(monitor)) address->Post("added", device);
    });
  }
  ~DeviceWatch() override {
    runner_.Submit(DeviceLane(), [started = std::move(started_)] {
      if (*started) gst_device_monitor_stop(started->get());
    });
  }

  const char* Kind() const override { return "listeners"; }

 private:
  Runner& runner_;
  // Only jobs access the monitor.
  std::shared_ptr<Monitor> started_ = std::make_shared<Monitor>();
};

Id WatchDevices(Env& env, const std::optional<std::string>& classes, const Ref<GstCaps>& caps) {
  const Id id = env.handles().NewId();
  return env.handles().Add(id, std::make_unique<DeviceWatch>(env, id, classes, caps));
}

Ref<GstElement> MakeDeviceElement(Env& env, const Device& device) {
  const Builder builder(env);
  return Ref<GstElement>::Sink(gst_device_create_element(device.get(), nullptr));
}

}  // namespace

void ExportDevices(Exports& exports) {
  exports.Add<ListDevices>("listDevices")
      .Add<WatchDevices>("watchDevices")
      .Add<MakeDeviceElement>("makeDeviceElement");
}

}  // namespace gstnode
