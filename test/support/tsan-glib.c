// Shows ThreadSanitizer the order that GLib's locks and thread pools make. They are built on
// futexes, which it cannot see. This is preloaded, and passes each call on.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>
#include <stdint.h>
#include <string.h>

// The addon loads GLib for itself alone, so RTLD_NEXT would not find it.
#define REAL(name)               \
  static __typeof__(&name) real; \
  if (!real) real = dlsym(dlopen("libglib-2.0.so.0", RTLD_LAZY | RTLD_NOLOAD), #name)

void g_mutex_lock(void* mutex) {
  REAL(g_mutex_lock);
  real(mutex);
  __tsan_acquire(mutex);
}

int g_mutex_trylock(void* mutex) {
  REAL(g_mutex_trylock);
  const int is_locked = real(mutex);
  if (is_locked) __tsan_acquire(mutex);
  return is_locked;
}

void g_mutex_unlock(void* mutex) {
  REAL(g_mutex_unlock);
  __tsan_release(mutex);
  real(mutex);
}

void g_cond_wait(void* condition, void* mutex) {
  REAL(g_cond_wait);
  __tsan_release(mutex);
  real(condition, mutex);
  __tsan_acquire(mutex);
}

int g_cond_wait_until(void* condition, void* mutex, int64_t time) {
  REAL(g_cond_wait_until);
  __tsan_release(mutex);
  const int is_signalled = real(condition, mutex, time);
  __tsan_acquire(mutex);
  return is_signalled;
}

// Whoever drops the last reference comes after all who dropped one before.
void g_object_unref(void* object) {
  static __typeof__(&g_object_unref) real;
  if (!real) real = dlsym(dlopen("libgobject-2.0.so.0", RTLD_LAZY | RTLD_NOLOAD), "g_object_unref");
  __tsan_release(object);
  __tsan_acquire(object);
  real(object);
}

typedef void (*Work)(void* task, void* data);

// The addon has one pool.
static Work addon_work;

static void acquire_and_work(void* task, void* data) {
  __tsan_acquire(task);
  addon_work(task, data);
}

void* g_thread_pool_new(Work work, void* data, int threads, int is_exclusive, void* error) {
  REAL(g_thread_pool_new);
  Dl_info place;
  const int is_ours = dladdr(work, &place) && strstr(place.dli_fname, "gst_node");
  if (is_ours) addon_work = work;
  return real(is_ours ? acquire_and_work : work, data, threads, is_exclusive, error);
}

int g_thread_pool_push(void* pool, void* task, void* error) {
  REAL(g_thread_pool_push);
  __tsan_release(task);
  return real(pool, task, error);
}
