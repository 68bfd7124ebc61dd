// Synchronous calls that run an element's own code, or take its locks.
//
// If the object is not started, the call is made directly. Otherwise it is a SyncCall, and the
// variants differ in what happens when a parked streaming thread blocks it. The work must own all
// that it uses, and must not touch the Env.
#pragma once

#include <gst/gst.h>

#include <memory>
#include <optional>
#include <utility>

#include "object/blocked_state.h"
#include "object/sender.h"
#include "runtime/sync_call.h"

namespace gstnode {

// Whether a streaming thread, or one of our jobs, could be inside the object.
bool IsStarted(Env& env, gpointer object);

// Whether a change must run on a helper thread: the object is started, or a change is queued.
inline bool ChangesOffThread(Env& env, gpointer object) {
  return IsStarted(env, object) || env.runner().IsBusy({object, Track::kChanges});
}

// Await() for a call on the lane's object. `blocked_state` defaults to that object's state.
bool AwaitOnObject(Env& env, SyncCall call);

[[noreturn]] void ThrowBusy(gpointer object);

// Returns nullopt if blocked. Reads of the same `topic` wait for each other, and for nothing else.
template <class Work>
auto TryRead(Env& env, gpointer object, const void* topic, Work work)
    -> std::optional<decltype(work())> {
  if (!IsStarted(env, object)) return work();
  const auto result = std::make_shared<std::optional<decltype(work())>>();
  SyncCall call{{object, Track::kReads, topic}, [result, work] { *result = work(); }};
  if (!AwaitOnObject(env, std::move(call))) return std::nullopt;
  return std::move(*result);
}

// Throws `busy` if the call is blocked.
template <class Work>
auto Read(Env& env, gpointer object, const void* topic, Work work) {
  auto result = TryRead(env, object, topic, std::move(work));
  if (!result) ThrowBusy(object);
  return std::move(*result);
}

// Throws `busy` if the call is blocked. If the work completes later, `undo` gets its result.
template <class Work, class Undo>
auto ChangeOrUndo(Env& env, gpointer object, Work work, Undo undo,
                  std::function<BlockedState()> blocked_state = nullptr) {
  if (!ChangesOffThread(env, object)) return work();
  const auto result = std::make_shared<std::optional<decltype(work())>>();
  SyncCall call{{object, Track::kChanges}, [result, work] { *result = work(); }};
  call.late = [result, undo](const std::exception_ptr&) {
    if (*result) undo(**result);
  };
  call.blocked_state = std::move(blocked_state);
  if (!AwaitOnObject(env, std::move(call))) ThrowBusy(object);
  return std::move(**result);
}

// The same for a change to the graph, between `object` and `other`.
template <class Work, class Undo>
auto ChangeGraph(Env& env, gpointer object, gpointer other, Work work, Undo undo) {
  const auto blocked_state = [&env, object, other] {
    return BlockedStateOfChange(*env.mailbox(), object, other);
  };
  return ChangeOrUndo(env, object, std::move(work), std::move(undo), blocked_state);
}

// Returns Id::kNone once done. If blocked, the work continues as a job, whose id is returned.
template <class Work>
Id ChangeOrQueue(Env& env, gpointer object, Work work) {
  if (!ChangesOffThread(env, object)) {
    work();
    return Id::kNone;
  }
  const Id job = env.handles().NewId();
  SyncCall call{{object, Track::kChanges}, std::move(work)};
  call.late = [job, sender = SenderOf(object),
               mailbox = env.mailbox()](const std::exception_ptr& failure) {
    mailbox->Post(sender, failure ? FailureNotification(job, failure) : Notification{job, {}});
  };
  call.stays_queued = true;
  return AwaitOnObject(env, std::move(call)) ? Id::kNone : job;
}

}  // namespace gstnode
