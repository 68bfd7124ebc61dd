// What the same work costs in C.
//   baseline sample | load | value | render DESCRIPTION
#include <gst/controller/controller.h>
#include <stdio.h>
#include <string.h>

enum { kKeyframes = 100000, kValues = 1000000, kRepeats = 20, kSeconds = 600 };

static GstControlSource* new_curve(int count) {
  GstControlSource* curve = gst_interpolation_control_source_new();
  g_object_set(curve, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  for (int i = 0; i < count; ++i) {
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(curve), i * GST_SECOND,
                                       i % 2);
  }
  return curve;
}

static double ms_since(gint64 start) { return (g_get_monotonic_time() - start) / 1e3; }

static double measure(const char* work, const char* description) {
  GstControlSource* curve = new_curve(kSeconds + 1);
  GstElement* pipeline = description ? gst_parse_launch(description, NULL) : NULL;
  const gint64 start = g_get_monotonic_time();
  if (strcmp(work, "load") == 0) {
    new_curve(kKeyframes);
    return ms_since(start);
  }
  if (strcmp(work, "sample") == 0) {
    // Each array is new, as each of ours is.
    for (int i = 0; i < kRepeats; ++i) {
      gst_control_source_get_value_array(curve, 0, 600 * GST_USECOND, kValues,
                                         g_new(gdouble, kValues));
    }
    return ms_since(start) / kRepeats;
  }
  if (strcmp(work, "value") == 0) {
    gdouble value;
    for (int i = 0; i < kValues; ++i)
      gst_control_source_get_value(curve, i * 600 * GST_USECOND, &value);
    return ms_since(start) * 1e6 / kValues;
  }
  GstObject* volume = GST_OBJECT(gst_bin_get_by_name(GST_BIN(pipeline), "v"));
  gst_object_add_control_binding(volume,
                                 gst_direct_control_binding_new_absolute(volume, "volume", curve));
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return ms_since(start);
}

int main(int argc, char** argv) {
  gst_init(NULL, NULL);
  printf("{\"value\": %f}\n", measure(argv[1], argv[2]));
  return 0;
}
