// The least that Node-API can do: an empty call, and a round trip from another thread.
#include <node_api.h>
#include <pthread.h>

static napi_value empty(napi_env env, napi_callback_info info) { return NULL; }

static struct {
  napi_threadsafe_function function;
  pthread_t thread;
  pthread_mutex_t mutex;
  pthread_cond_t answered;
  uint32_t asked;
  uint32_t done;
  uint32_t count;
} trip;

static void answer(napi_env env, napi_value function, void* context, void* data) {
  napi_value self;
  napi_get_undefined(env, &self);
  napi_call_function(env, self, function, 0, NULL, NULL);
  pthread_mutex_lock(&trip.mutex);
  ++trip.done;
  pthread_cond_signal(&trip.answered);
  pthread_mutex_unlock(&trip.mutex);
}

static void* ask(void* data) {
  while (trip.asked++ < trip.count) {
    napi_call_threadsafe_function(trip.function, NULL, napi_tsfn_nonblocking);
    pthread_mutex_lock(&trip.mutex);
    while (trip.done < trip.asked) pthread_cond_wait(&trip.answered, &trip.mutex);
    pthread_mutex_unlock(&trip.mutex);
  }
  return NULL;
}

// roundTrips(count, function): a thread has the function called, and waits each time.
static napi_value round_trips(napi_env env, napi_callback_info info) {
  size_t count = 2;
  napi_value args[2];
  napi_value name;
  napi_get_cb_info(env, info, &count, args, NULL, NULL);
  napi_get_value_uint32(env, args[0], &trip.count);
  napi_create_string_utf8(env, "trip", NAPI_AUTO_LENGTH, &name);
  napi_create_threadsafe_function(env, args[1], NULL, name, 0, 1, NULL, NULL, NULL, answer,
                                  &trip.function);
  pthread_mutex_init(&trip.mutex, NULL);
  pthread_cond_init(&trip.answered, NULL);
  pthread_create(&trip.thread, NULL, ask, NULL);
  return NULL;
}

static void export_function(napi_env env, napi_value exports, const char* name,
                            napi_callback callback) {
  napi_value function;
  napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, NULL, &function);
  napi_set_named_property(env, exports, name, function);
}

NAPI_MODULE_INIT() {
  export_function(env, exports, "empty", empty);
  export_function(env, exports, "roundTrips", round_trips);
  return exports;
}
