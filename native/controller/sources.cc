// Control sources. JS and the bindings reach each through our `LockedControlSource`, which adds
// what GStreamer's sources lack: a lock that covers a whole edit, and a mapping onto a range.
#include "controller/sources.h"

#include <gst/controller/controller.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>
#include <set>

#include "controller/moment.h"
#include "modules.h"
#include "object/object.h"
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

struct LiveRamp {
  GstClockTime end;
  // The points up to `end` that were set after the ramp was made.
  std::set<GstClockTime> keyframes;
};

struct LockedState {
  Ref<GstControlSource> inner;
  std::optional<Mapping> mapping;
  std::optional<LiveRamp> ramp;
  // The cubic modes count their points before taking their own lock, and crash if one is removed.
  std::mutex mutex;
};

using LockedControlSource = Subtype<GstControlSource, LockedState>;

gboolean LockedValue(GstControlSource* self, GstClockTime time, gdouble* value) {
  LockedState& locked = LockedControlSource::Of(self);
  const std::lock_guard lock(locked.mutex);
  if (locked.inner->get_value(locked.inner.get(), time, value) == FALSE) return FALSE;
  if (locked.mapping) *value = (*locked.mapping)(*value);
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

gboolean LockedValues(GstControlSource* self, GstClockTime time, GstClockTime interval, guint count,
                      gdouble* values) {
  LockedState& locked = LockedControlSource::Of(self);
  const std::lock_guard lock(locked.mutex);
  GstControlSource* inner = locked.inner.get();
  const auto read = GST_IS_TRIGGER_CONTROL_SOURCE(inner) ? TriggerValues : inner->get_value_array;
  const gboolean has_any = read(inner, time, interval, count, values);
  if (locked.mapping) std::transform(values, values + count, values, *locked.mapping);
  return has_any;
}

GType LockedType() {
  static const GType type = LockedControlSource::Register(
      GST_TYPE_CONTROL_SOURCE, "GstNodeControlSource",
      [](gpointer type, gpointer) { LockedControlSource::InitClass(type); });
  return type;
}

Ref<GstControlSource> NewLocked(Ref<GstControlSource> inner, std::optional<Mapping> mapping) {
  auto locked =
      Ref<GstControlSource>::Sink(GST_CONTROL_SOURCE(g_object_new(LockedType(), nullptr)));
  locked->get_value = LockedValue;
  locked->get_value_array = LockedValues;
  LockedControlSource::Of(locked.get()).inner = std::move(inner);
  LockedControlSource::Of(locked.get()).mapping = mapping;
  return locked;
}

GstControlSource* BorrowLocked(Env& env, Id id) {
  return static_cast<GstControlSource*>(ObjectOf(env, id, LockedType()));
}

// Access to a source's points, which locks out the streaming threads while it exists.
class Points {
 public:
  Points(Env& env, Id id) : Points(BorrowLocked(env, id)) {}
  explicit Points(GstControlSource* locked)
      : locked_(LockedControlSource::Of(locked)), lock_(locked_.mutex) {
    if (!GST_IS_TIMED_VALUE_CONTROL_SOURCE(locked_.inner.get())) {
      throw Failure("type", "The source has no points");
    }
  }

  GstTimedValueControlSource* get() const {
    return GST_TIMED_VALUE_CONTROL_SOURCE(locked_.inner.get());
  }

  std::optional<LiveRamp>& ramp() const { return locked_.ramp; }

  // In order of time.
  std::vector<GstTimedValue> All() const {
    const Owned<GList, g_list_free> list(gst_timed_value_control_source_get_all(get()));
    std::vector<GstTimedValue> all;
    for (const GList* node = list.get(); node != nullptr; node = node->next) {
      all.push_back(*static_cast<const GstTimedValue*>(node->data));
    }
    return all;
  }

 private:
  LockedState& locked_;
  std::lock_guard<std::mutex> lock_;
};

Ref<GstControlSource> NewSource(Env&, const std::string& kind) {
  const auto make = kind == "lfo"       ? gst_lfo_control_source_new
                    : kind == "trigger" ? gst_trigger_control_source_new
                                        : gst_interpolation_control_source_new;
  return NewLocked(Adopt(make()), std::nullopt);
}

Ref<GstControlSource> MapSource(Env& env, Id id, double scale, double offset, double min,
                                double max) {
  return NewLocked(Retain(BorrowLocked(env, id)), Mapping{scale, offset, min, max});
}

// `settings` are names and values as text, in turn. They take effect together.
void ConfigureSource(Env& env, Id id, const std::vector<std::string>& settings) {
  LockedState& locked = LockedControlSource::Of(BorrowLocked(env, id));
  const std::lock_guard lock(locked.mutex);
  for (std::size_t i = 0; i + 1 < settings.size(); i += 2) {
    gst_util_set_object_arg(G_OBJECT(locked.inner.get()), settings[i].c_str(),
                            settings[i + 1].c_str());
  }
}

double SourceValue(Env& env, Id id, Moment time) {
  double value = kNoValue;
  return LockedValue(BorrowLocked(env, id), time.ns, &value) != FALSE ? value : kNoValue;
}

void SourceValues(Env& env, Id id, Time start, Time interval, Napi::Float64Array values) {
  // In pieces, so that a stream never waits long for the lock, and the mapping finds them in cache.
  constexpr std::size_t kPiece = 4096;
  GstControlSource* locked = BorrowLocked(env, id);
  for (std::size_t at = 0; at < values.ElementLength(); at += kPiece) {
    const auto count = static_cast<guint>(std::min(kPiece, values.ElementLength() - at));
    LockedValues(locked, start.ns + at * interval.ns, interval.ns, count, values.Data() + at);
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
  auto& ramp = points.ramp();
  if (GST_CLOCK_TIME_IS_VALID(drop_from.ns)) UnsetFrom(points.get(), drop_from.ns);
  if (drop_from.ns == 0) ramp.reset();
  if (ramp) ramp->end = std::min(ramp->end, drop_from.ns);
  for (std::size_t i = 0; i < std::min(times.ElementLength(), values.ElementLength()); ++i) {
    gst_timed_value_control_source_set(points.get(), times[i], values[i]);
    if (ramp && times[i] <= ramp->end) ramp->keyframes.insert(times[i]);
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
  const auto all = Points(env, id).All();
  auto times = Napi::BigUint64Array::New(env.js(), all.size());
  auto values = Napi::Float64Array::New(env.js(), all.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    times[i] = all[i].timestamp;
    values[i] = all[i].value;
  }
  return Tuple(env, times, values);
}

}  // namespace

void MarkLiveRamp(GstControlSource* source, GstClockTime end) {
  Points(source).ramp() = LiveRamp{end, {}};
}

void RewindLiveRamp(GstControlSource* source, GstClockTime from, GstClockTime to) {
  const Points points(source);
  auto& ramp = points.ramp();
  double reached = 0;
  if (!ramp || gst_control_source_get_value(GST_CONTROL_SOURCE(points.get()),
                                            std::min(from, ramp->end), &reached) == FALSE) {
    return;
  }
  const bool is_over = from >= ramp->end;
  std::vector<GstTimedValue> moved{{0, reached}};
  if (!is_over) moved.push_back({to, reached});
  // While time has not gone back, the present still follows on from the ramp's end.
  if (is_over && to == from) moved.push_back({ramp->end, reached});
  for (const auto& [time, value] : points.All()) {
    if (time > ramp->end || ramp->keyframes.count(time) > 0) continue;
    gst_timed_value_control_source_unset(points.get(), time);
    if (time > from) moved.push_back({time - from + to, value});
  }
  for (const auto& [time, value] : moved) {
    if (ramp->keyframes.count(time) == 0)
      gst_timed_value_control_source_set(points.get(), time, value);
  }
  if (is_over && to != from) {
    ramp.reset();
  } else {
    ramp->end -= from - to;
  }
}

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
