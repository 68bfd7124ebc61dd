// What GStreamer's parser takes for a description, which includes making its elements.
//   baseline DESCRIPTION
#include <gst/gst.h>
#include <stdio.h>

enum { kWarmUp = 100, kCount = 2000 };

int main(int argc, char** argv) {
  gst_init(NULL, NULL);
  gint64 spent = 0;
  for (int i = -kWarmUp; i < kCount; ++i) {
    const gint64 start = g_get_monotonic_time();
    GstElement* pipeline = gst_parse_launch(argv[1], NULL);
    if (i >= 0) spent += g_get_monotonic_time() - start;
    gst_object_unref(pipeline);
  }
  printf("{\"value\": %f}\n", (double)spent / kCount);
  return 0;
}
