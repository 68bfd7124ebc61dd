// Sends an EOS into a pipeline at any place, and sees it arrive. For jobs.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <memory>

#include "graph/topology.h"
#include "runtime/env.h"
#include "state/shutdown.h"

namespace gstnode {

// Sends each EOS in a job of its own, since one input of a muxer waits for the others. It is made
// on the JS thread, so that a stop which is asked for later waits for those jobs.
class EosSender {
 public:
  EosSender(Env& env, const Ref<GstElement>& scope);

  // It follows the buffer that is passing into the sink pad, and nothing follows it.
  void SendToInput(const Ref<GstPad>& pad) const;
  // The same for each sink pad of `elements` that none of them feeds.
  void SendToInputs(const ElementSet& elements) const;
  void SendIfSource(const Ref<GstElement>& element) const;

 private:
  void Submit(gpointer target, std::function<void()> send) const;

  std::shared_ptr<Runner> runner_;
  std::shared_ptr<EventInFlight> flight_;
};

// Whether it is a valve that drops its data, and would drop an EOS too.
bool IsClosedValve(const Ref<GstElement>& part);

// Calls `done` once a sink has written all, which may be now. It may be called again, but not once
// the `owner`, if there is one, has gone.
void WatchForEos(const Ref<GstElement>& sink, const std::function<void()>& done,
                 const std::shared_ptr<void>& owner = nullptr);

}  // namespace gstnode
