#pragma once

#include <exception>
#include <utility>

#include "runtime/convert.h"
#include "runtime/log_trap.h"

namespace gstnode {

// Runs `work` off the JS thread. Its result, or its failure, comes as a letter to the returned id,
// after every bus message that the work caused.
template <class Work>
Id StartJob(Env& env, Lane lane, Work work) {
  const Id id = env.handles().NewId();
  env.runner().Submit(lane, [id, mailbox = env.mailbox(), work = std::move(work)] {
    Letter letter{id, {}};
    try {
      const LogTrap trap;
      auto result = work();
      trap.Check();
      letter.open = [result = std::move(result)](Env& env) { return ToJs(env, result); };
    } catch (...) {
      letter.open = [error = std::current_exception()](Env&) -> Napi::Value {
        std::rethrow_exception(error);
      };
    }
    mailbox->Post(std::move(letter));
  });
  return id;
}

}  // namespace gstnode
