// What the same work costs in C.
//   baseline pull DESCRIPTION
//   baseline push DESCRIPTION COUNT SIZE
#include <gst/app/app.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static long pull(GstAppSink* sink) {
  long count = 0;
  for (GstSample* sample; (sample = gst_app_sink_pull_sample(sink)) != NULL; ++count) {
    GstBuffer* buffer = gst_sample_get_buffer(sample);
    GstMapInfo map;
    gst_buffer_map(buffer, &map, GST_MAP_READ);
    (void)*(volatile guint8*)map.data;
    gst_buffer_unmap(buffer, &map);
    gst_sample_unref(sample);
  }
  return count;
}

static long push(GstAppSrc* source, long count, const void* bytes, gsize size) {
  // Backpressure, which an awaited push has too.
  g_object_set(source, "block", TRUE, NULL);
  for (long i = 0; i < count; ++i) {
    gst_app_src_push_buffer(source, gst_buffer_new_memdup(bytes, size));
  }
  gst_app_src_end_of_stream(source);
  return count;
}

int main(int argc, char** argv) {
  gst_init(NULL, NULL);
  GstElement* pipeline = gst_parse_launch(argv[2], NULL);
  GstElement* it = gst_bin_get_by_name(GST_BIN(pipeline), "it");
  const gsize size = argc > 4 ? atol(argv[4]) : 1;
  const void* bytes = memset(g_malloc(size), 1, size);

  const gint64 start = g_get_monotonic_time();
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  const long count = strcmp(argv[1], "pull") == 0
                         ? pull(GST_APP_SINK(it))
                         : push(GST_APP_SRC(it), atol(argv[3]), bytes, size);
  gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  const double seconds = (g_get_monotonic_time() - start) / 1e6;

  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  printf("{\"value\": %f, \"rssMb\": %ld}\n", count / seconds, usage.ru_maxrss / 1024);
  return 0;
}
