// Makes a JS function of a C++ one, `Result Function(Env&, Args...)`.
#pragma once

#include <napi.h>

#include <array>
#include <tuple>
#include <type_traits>
#include <utility>

#include "runtime/convert.h"
#include "runtime/env.h"
#include "runtime/log_trap.h"

namespace gstnode {

class Exports {
 public:
  Exports(Env& env, Napi::Object object) : env_(env), object_(object) {}

  template <auto Function>
  Exports& Add(const char* name) {
    return Define(name, &Trampoline<Function>);
  }

  // A bare function, whose data is the Env.
  Exports& Define(const char* name, napi_callback callback) {
    napi_value function = nullptr;
    if (napi_create_function(env_.js(), name, NAPI_AUTO_LENGTH, callback, &env_, &function) !=
        napi_ok) {
      throw Napi::Error::New(env_.js());
    }
    object_.Set(name, function);
    return *this;
  }

 private:
  template <auto Function>
  static napi_value Trampoline(napi_env js, napi_callback_info info) {
    return Invoke<Function>(js, info, Function);
  }

  template <auto Function, class Result, class... Args>
  static napi_value Invoke(napi_env js, napi_callback_info info, Result (*)(Env&, Args...)) {
    std::array<napi_value, sizeof...(Args)> args{};
    std::size_t count = args.size();
    void* data = nullptr;
    if (napi_get_cb_info(js, info, &count, args.data(), nullptr, &data) != napi_ok) return nullptr;
    Env& env = *static_cast<Env*>(data);
    try {
      napi_value result = Apply<Function, Result, std::decay_t<Args>...>(
          env, args.data(), std::index_sequence_for<Args...>());
      env.DeliverDeferred();
      return result;
    } catch (...) {
      env.RethrowToJs();
      return nullptr;
    }
  }

  template <auto Function, class Result, class... Args, std::size_t... Index>
  static napi_value Apply(Env& env, [[maybe_unused]] const napi_value* args,
                          std::index_sequence<Index...>) {
    const LogTrap trap;
    const auto call = [&] {
      return Function(env, FromJs<Args>(env, Napi::Value(env.js(), args[Index]))...);
    };
    if constexpr (std::is_void_v<Result>) {
      call();
      trap.Check();
      return nullptr;
    } else {
      const Result result = call();
      trap.Check();
      return ToJs(env, result);
    }
  }

  Env& env_;
  Napi::Object object_;
};

}  // namespace gstnode
