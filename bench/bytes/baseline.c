// What the same work costs in C.
//   baseline array | startCode | pattern | adapter
#include <gst/base/base.h>
#include <stdio.h>
#include <string.h>

enum { kSize = 1 << 20 };

static guint8 bytes[kSize];
static GstAdapter* adapter;
static volatile guint sink;

// Each array is new, as each of ours is.
static void array(void) {
  GstByteReader reader = GST_BYTE_READER_INIT(bytes, kSize);
  gint16* items = g_new(gint16, kSize / 2);
  for (int i = 0; i < kSize / 2; ++i) gst_byte_reader_get_int16_le(&reader, &items[i]);
  sink = items[sink % 7];
  g_free(items);
}

static void scan(guint32 mask, guint32 pattern) {
  const GstByteReader reader = GST_BYTE_READER_INIT(bytes, kSize);
  sink = gst_byte_reader_masked_scan_uint32(&reader, mask, pattern, 0, kSize);
}

static void start_code(void) { scan(0xffffff00, 0x100); }
static void pattern(void) { scan(0xffff00ff, 0x47470047); }

static void push_and_take(void) {
  gst_adapter_push(adapter, gst_buffer_new_memdup(bytes, 64));
  g_free(gst_adapter_take(adapter, 64));
}

static double nanoseconds_of(void (*work)(void), int count) {
  for (int i = 0; i < count / 10; ++i) work();
  const gint64 start = g_get_monotonic_time();
  for (int i = 0; i < count; ++i) work();
  return (g_get_monotonic_time() - start) * 1e3 / count;
}

int main(int argc, char** argv) {
  gst_init(NULL, NULL);
  adapter = gst_adapter_new();
  for (int i = 0; i < kSize; ++i) bytes[i] = i * 37 % 251;
  const double value = strcmp(argv[1], "adapter") == 0     ? nanoseconds_of(push_and_take, 1000000)
                       : strcmp(argv[1], "array") == 0     ? nanoseconds_of(array, 500) / 1e3
                       : strcmp(argv[1], "startCode") == 0 ? nanoseconds_of(start_code, 500) / 1e3
                                                           : nanoseconds_of(pattern, 500) / 1e3;
  printf("{\"value\": %f}\n", value);
  return 0;
}
