// Sends EOS into a pipeline at any point, and watches for its arrival. Use only in jobs.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <memory>

#include "graph/topology.h"
#include "runtime/env.h"
#include "state/shutdown.h"

namespace gstnode {

// Sends each EOS in its own job, since one input of a muxer waits for the others. Construct it on
// the JS thread, so that a stop requested later waits for those jobs.
class EosSender {
 public:
  EosSender(Env& env, const Ref<GstElement>& scope);

  // Sends EOS after any buffer being pushed into the sink pad, and drops later data.
  void SendToInput(const Ref<GstPad>& pad) const;
  // The same for each sink pad of `elements` that none of them feeds.
  void SendToInputs(const ElementSet& elements) const;
  void SendIfSource(const Ref<GstElement>& element) const;

 private:
  void Submit(gpointer target, std::function<void()> send) const;

  std::shared_ptr<Runner> runner_;
  std::shared_ptr<EventInFlight> flight_;
};

// Whether `part` is a valve that is dropping data, and so would drop an EOS too.
bool IsClosedValve(const Ref<GstElement>& part);

// Calls `done` once the sink has handled EOS, at once if it already has. `done` may be called more
// than once, but not after `owner`, if given, is destroyed.
void WatchForEos(const Ref<GstElement>& sink, const std::function<void()>& done,
                 const std::shared_ptr<void>& owner = nullptr);

}  // namespace gstnode
