// Control sources. JS and the bindings reach each through a `Tap`, a source of our own that adds
// what GStreamer's lack: a lock that covers a whole edit, and a mapping onto a range.
#include <gst/controller/controller.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>

#include "controller/moment.h"
#include "core/object.h"
#include "modules.h"
#include "runtime/subtype.h"

namespace gstnode {
namespace {

constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();

struct Mapping {
  double scale;
  double offset;
  double min;
  double max;

  // NaN stays NaN.
  double operator()(double value) const { return std::clamp(value * scale + offset, min, max); }
};

struct TapState {
  Ref<GstControlSource> inner;
  std::optional<Mapping> mapping;
  // The cubic modes count their points before they take their own lock, and crash if one goes.
  std::mutex mutex;
};

using Tap = Subtype<GstControlSource, TapState>;

gboolean TapValue(GstControlSource* self, GstClockTime time, gdouble* value) {
  TapState& tap = Tap::Of(self);
  const std::lock_guard lock(tap.mutex);
  if (tap.inner->get_value(tap.inner.get(), time, value) == FALSE) return FALSE;
  if (tap.mapping) *value = (*tap.mapping)(*value);
  return !std::isnan(*value);
}

// A trigger's own function gives up on an array that starts before its first point, and heeds the
// tolerance for two values at most.
gboolean TriggerValues(GstControlSource* trigger, GstClockTime time, GstClockTime interval,
                       guint count, gdouble* values) {
  for (guint i = 0; i < count; ++i) {
    if (trigger->get_value(trigger, time + i * interval, &values[i]) == FALSE) values[i] = kNoValue;
  }
  return std::any_of(values, values + count, [](double value) { return !std::isnan(value); });
}

gboolean TapValues(GstControlSource* self, GstClockTime time, GstClockTime interval, guint count,
                   gdouble* values) {
  TapState& tap = Tap::Of(self);
  const std::lock_guard lock(tap.mutex);
  GstControlSource* inner = tap.inner.get();
  const auto read = GST_IS_TRIGGER_CONTROL_SOURCE(inner) ? TriggerValues : inner->get_value_array;
  const gboolean has_any = read(inner, time, interval, count, values);
  if (tap.mapping) std::transform(values, values + count, values, *tap.mapping);
  return has_any;
}

GType TapType() {
  static const GType type = Tap::Register(GST_TYPE_CONTROL_SOURCE, "GstNodeControlSource",
                                          [](gpointer type, gpointer) { Tap::InitClass(type); });
  return type;
}

Ref<GstControlSource> NewTap(Ref<GstControlSource> inner, std::optional<Mapping> mapping) {
  auto tap = Ref<GstControlSource>::Sink(GST_CONTROL_SOURCE(g_object_new(TapType(), nullptr)));
  tap->get_value = TapValue;
  tap->get_value_array = TapValues;
  Tap::Of(tap.get()).inner = std::move(inner);
  Tap::Of(tap.get()).mapping = mapping;
  return tap;
}

GstControlSource* BorrowTap(Env& env, Id id) {
  return static_cast<GstControlSource*>(ObjectOf(env, id, TapType()));
}

// The points of a source, kept from the streaming threads for as long as this lives.
class Points {
 public:
  Points(Env& env, Id id) : tap_(Tap::Of(BorrowTap(env, id))), lock_(tap_.mutex) {
    if (!GST_IS_TIMED_VALUE_CONTROL_SOURCE(tap_.inner.get())) {
      throw Failure("type", "The source has no points");
    }
  }

  GstTimedValueControlSource* get() const {
    return GST_TIMED_VALUE_CONTROL_SOURCE(tap_.inner.get());
  }

 private:
  TapState& tap_;
  std::lock_guard<std::mutex> lock_;
};

Ref<GstControlSource> NewSource(Env&, const std::string& kind) {
  const auto make = kind == "lfo"       ? gst_lfo_control_source_new
                    : kind == "trigger" ? gst_trigger_control_source_new
                                        : gst_interpolation_control_source_new;
  return NewTap(Adopt(make()), std::nullopt);
}

Ref<GstControlSource> MapSource(Env& env, Id id, double scale, double offset, double min,
                                double max) {
  return NewTap(Retain(BorrowTap(env, id)), Mapping{scale, offset, min, max});
}

// `settings` are names and values as text, in turn. They take effect together.
void ConfigureSource(Env& env, Id id, const std::vector<std::string>& settings) {
  TapState& tap = Tap::Of(BorrowTap(env, id));
  const std::lock_guard lock(tap.mutex);
  for (std::size_t i = 0; i + 1 < settings.size(); i += 2) {
    gst_util_set_object_arg(G_OBJECT(tap.inner.get()), settings[i].c_str(),
                            settings[i + 1].c_str());
  }
}

double SourceValue(Env& env, Id id, Moment time) {
  double value = kNoValue;
  return TapValue(BorrowTap(env, id), time.ns, &value) != FALSE ? value : kNoValue;
}

void SourceValues(Env& env, Id id, Time start, Time interval, Napi::Float64Array values) {
  // In pieces, so that a stream never waits long for the lock, and the mapping finds them in cache.
  constexpr std::size_t kPiece = 4096;
  GstControlSource* tap = BorrowTap(env, id);
  for (std::size_t at = 0; at < values.ElementLength(); at += kPiece) {
    const auto count = static_cast<guint>(std::min(kPiece, values.ElementLength() - at));
    TapValues(tap, start.ns + at * interval.ns, interval.ns, count, values.Data() + at);
  }
}

void UnsetFrom(GstTimedValueControlSource* source, GstClockTime time) {
  if (time == 0) gst_timed_value_control_source_unset_all(source);
  while (source->nvalues > 0) {
    GSequenceIter* last = g_sequence_iter_prev(g_sequence_get_end_iter(source->values));
    const GstClockTime at = static_cast<GstControlPoint*>(g_sequence_get(last))->timestamp;
    if (at < time) break;
    gst_timed_value_control_source_unset(source, at);
  }
}

// In one step: removes the points from `drop_from` on, if that is a time, and sets the new ones.
void SetPoints(Env& env, Id id, Time drop_from, Napi::BigUint64Array times,
               Napi::Float64Array values) {
  const Points points(env, id);
  if (GST_CLOCK_TIME_IS_VALID(drop_from.ns)) UnsetFrom(points.get(), drop_from.ns);
  for (std::size_t i = 0; i < std::min(times.ElementLength(), values.ElementLength()); ++i) {
    gst_timed_value_control_source_set(points.get(), times[i], values[i]);
  }
}

bool UnsetPoint(Env& env, Id id, Time time) {
  return gst_timed_value_control_source_unset(Points(env, id).get(), time.ns) != FALSE;
}

int CountPoints(Env& env, Id id) {
  return gst_timed_value_control_source_get_count(Points(env, id).get());
}

// The time of the last point at or before `time`.
Time PointBefore(Env& env, Id id, Time time) {
  const Points points(env, id);
  GSequenceIter* found =
      gst_timed_value_control_source_find_control_point_iter(points.get(), time.ns);
  if (found == nullptr) return {};
  return {static_cast<GstControlPoint*>(g_sequence_get(found))->timestamp};
}

Napi::Value PointsOf(Env& env, Id id) {
  // Only this thread changes points, so the count holds.
  const auto count = static_cast<std::size_t>(CountPoints(env, id));
  auto times = Napi::BigUint64Array::New(env.js(), count);
  auto values = Napi::Float64Array::New(env.js(), count);
  const Owned<GList, g_list_free> all(
      gst_timed_value_control_source_get_all(Points(env, id).get()));
  std::size_t i = 0;
  for (const GList* node = all.get(); node != nullptr; node = node->next, ++i) {
    const auto* point = static_cast<const GstControlPoint*>(node->data);
    times[i] = point->timestamp;
    values[i] = point->value;
  }
  return Tuple(env, times, values);
}

}  // namespace

void ExportControlSources(Exports& exports) {
  exports.Add<NewSource>("newSource")
      .Add<MapSource>("mapSource")
      .Add<ConfigureSource>("configureSource")
      .Add<SourceValue>("sourceValue")
      .Add<SourceValues>("sourceValues")
      .Add<SetPoints>("setPoints")
      .Add<UnsetPoint>("unsetPoint")
      .Add<CountPoints>("countPoints")
      .Add<PointBefore>("pointBefore")
      .Add<PointsOf>("pointsOf");
}

}  // namespace gstnode
