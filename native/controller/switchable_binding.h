// Where a property's control binding goes.
//
// GStreamer walks an object's bindings with no lock, so removing one while it plays is a crash.
// Each controlled property therefore gets one binding of ours for good, which passes calls on to
// the user's. As all of them go through it, it also knows how far the stream has come.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <string>
#include <vector>

#include "runtime/env.h"

namespace gstnode {

// A binding of one of our types. Unlike GStreamer's, those need no property that is controllable.
Ref<GstControlBinding> NewBindingOfAnyProperty(GType type, GstObject* object,
                                               const std::string& property);

// The rest are for the JS thread, and throw `busy` rather than wait for a stream that stands still.

// Puts `binding`, which may be null, in charge. The old one has no effect once this returns.
void SwitchBinding(Env& env, GstObject* object, const std::string& property,
                   Ref<GstControlBinding> binding);

// Calls `edit` with the stream time up to which the property has had its values, and gives the
// stream no later value until that returns.
void LockBinding(Env& env, GstObject* object, const std::string& property,
                 const std::function<void(GstClockTime)>& edit);

// Notes that `sources`, which the binding in charge reads, have got a live ramp. See sources.h.
void FollowLiveRamp(Env& env, GstObject* object, const std::string& property,
                    std::vector<Ref<GstControlSource>> sources, GstClockTime start,
                    GstClockTime end);

// If the stream has passed `time`, it can come there again only by going back. This gives the curve
// there the shape that it will then have, for an edit to build on.
void SettleLiveRamp(Env& env, GstObject* object, const std::string& property, GstClockTime time);

}  // namespace gstnode
