#include "discover/duration.h"

#include <gst/base/gstbaseparse.h>

#include <algorithm>
#include <string_view>

#include "graph/topology.h"
#include "object/object.h"

namespace gstnode {
namespace {

using Element = Ref<GstElement>;

constexpr GstClockTime kUnknown = GST_CLOCK_TIME_NONE;

// For an input larger than kSmallSize, read this many bytes and packets to see whether its claimed
// duration is stable.
constexpr guint64 kSampleBytes = 2 << 20;
constexpr guint64 kSamplePackets = 128;
// The largest local and remote inputs that are measured by reading them to the end.
constexpr guint64 kMostLocalSize = 64 << 20;
constexpr guint64 kMostRemoteSize = 16 << 20;

// The last packet may have no duration, so prefer a claim that is this close to the measurement.
constexpr GstClockTime kTolerance = 100 * GST_MSECOND;
// A claim is stable if it varies by less than one part in this many.
constexpr guint64 kSteadiness = 5000;
// A claim this many times longer than the data suggests is a header's placeholder for "unknown".
constexpr guint64 kMostExcess = 8;
// A WAV that was written to a pipe claims at least this many bytes.
constexpr guint64 kOpenEndedWavSize = 0x7FFF0000;

GstClockTime Distance(GstClockTime a, GstClockTime b) { return std::max(a, b) - std::min(a, b); }

// The longest that any of the pads claims.
GstClockTime LongestClaim(const std::vector<Ref<GstPad>>& pads, GstFormat format) {
  GstClockTime longest = kUnknown;
  for (const auto& pad : pads) {
    const GstClockTime claim = ClaimOf(pad.get(), format);
    if (claim != kUnknown && (longest == kUnknown || claim > longest)) longest = claim;
  }
  return longest;
}

GstClockTime PresentClaim(const Sightings& seen) {
  std::vector<Ref<GstPad>> pads;
  pads.reserve(seen.outputs.size());
  for (const Output& output : seen.outputs) pads.push_back(output.pad);
  return LongestClaim(pads, GST_FORMAT_TIME);
}

// Whether `element` is known to have its duration from the input itself.
bool StatesDuration(const Element& element, const Headers& headers, const Sightings& seen) {
  if (HasClass(element, "Adaptive")) return true;
  if (GST_IS_BIN(element.get())) return false;
  const auto inputs = SinkPadsOf(element);
  const auto outputs = SrcPadsOf(element);
  if (inputs.empty() || outputs.empty()) return false;
  const Ref<GstPad>& output = outputs.front();
  if (HasType(element.get(), "GstQTDemux") || HasType(element.get(), "GstMatroskaDemux"))
    return !headers.are_open_ended;
  // oggdemux reads the last page if it can pull.
  if (HasType(element.get(), "GstOggDemux"))
    return GST_PAD_MODE(inputs.front().get()) == GST_PAD_MODE_PULL;
  if (HasType(element.get(), "GstWavParse")) {
    gint64 size = -1;
    gst_pad_peer_query_duration(inputs.front().get(), GST_FORMAT_BYTES, &size);
    return Carries(output, "audio/x-raw") &&
           (size > 0 || ClaimOf(output.get(), GST_FORMAT_BYTES) < kOpenEndedWavSize);
  }
  // A parser has no estimate at its first frame, so a claim at that time is from a header.
  const auto before = LinkedElement(inputs.front());
  const bool reads_input =
      before && (HasType(before.get(), "GstTypeFindElement") || HasClass(before, "Metadata"));
  return GST_IS_BASE_PARSE(element.get()) && reads_input && HasClass(element, "Audio") &&
         seen.outputs.front().first_claim != kUnknown;
}

// The sum of the durations of the packets so far, in the longest stream.
GstClockTime Played(const Sightings& seen) {
  GstClockTime played = 0;
  for (const Output& output : seen.outputs) played = std::max(played, output.played);
  return played;
}

// The time from the first timestamp so far to the end of the last packet.
GstClockTime Covered(const Sightings& seen) {
  GstClockTime start = kUnknown;
  GstClockTime end = 0;
  for (const Output& output : seen.outputs) {
    start = std::min(start, output.start);
    end = std::max(end, output.end);
  }
  // A file of subtitles begins before its first line.
  if (seen.outputs.size() == 1 && Carries(seen.outputs.front().pad, "text/")) start = 0;
  return start < end ? end - start : Played(seen);
}

// An estimate needs some packets to settle, so the first quarter of the claims is left out.
bool HoldsStill(const std::vector<GstClockTime>& claims, GstClockTime claim) {
  const auto settled = claims.begin() + static_cast<std::ptrdiff_t>(claims.size() / 4);
  return !claims.empty() && std::all_of(settled, claims.end(), [claim](GstClockTime each) {
    return each != kUnknown && Distance(each, claim) <= claim / kSteadiness;
  });
}

// The claim for an input of `size` bytes, if the part that has been read bears it out.
GstClockTime SteadyClaim(const Sightings& seen, guint64 size) {
  const GstClockTime claim = seen.claims.empty() ? kUnknown : seen.claims.back();
  const GstClockTime covered = Covered(seen);
  const bool is_steady = claim != kUnknown && claim > covered && HoldsStill(seen.claims, claim) &&
                         claim / kMostExcess <= gst_util_uint64_scale(covered, size, seen.bytes);
  return is_steady ? claim : kUnknown;
}

bool HasSample(const Sightings& seen) {
  return seen.bytes >= kSampleBytes && seen.packets >= kSamplePackets;
}

bool IsOver(const Sightings& seen) { return seen.failure || seen.HasEnded(); }

}  // namespace

GstClockTime TrueDuration(GstElement* pipeline, GstElement* source, const Headers& headers,
                          const Sightings& seen, Watch& watch) {
  const auto inputs = SrcPadsOf(Retain(source));
  const auto elements = ElementsWithin(pipeline);
  const auto has = [&](const auto& is_it) {
    return std::any_of(elements.begin(), elements.end(), is_it);
  };
  if (LongestClaim(inputs, GST_FORMAT_TIME) != kUnknown ||
      has([&](const Element& each) { return StatesDuration(each, headers, seen); }))
    return headers.duration != kUnknown ? headers.duration.load() : PresentClaim(seen);

  // An input of no known size may be live, and never end.
  const guint64 size = LongestClaim(inputs, GST_FORMAT_BYTES);
  if (size == kUnknown) return kUnknown;
  // wavparse works timestamps out from a byte rate, which encoders of ADPCM get wrong.
  const bool is_decoded_wav =
      has([](const Element& each) { return HasType(each.get(), "GstWavParse"); }) &&
      Carries(seen.outputs.front().pad, "audio/x-raw");

  // With no total in the headers, the claim may be stable and yet miss the file's last part. The
  // claim of an unseekable Ogg stream is stable too, since it comes from the nominal bit rate.
  const bool misleads =
      (headers.are_open_ended && !headers.have_total) ||
      (has([](const Element& each) { return HasType(each.get(), "GstOggDemux"); }) &&
       !IsSeekable(inputs.front().get(), GST_FORMAT_BYTES));
  bool is_read = false;
  if (size > kSmallSize && !misleads) {
    const Sightings part =
        watch.Await([](const Sightings& now) { return IsOver(now) || HasSample(now); });
    is_read = IsOver(part);
    const bool has_true_times =
        !is_decoded_wav || Distance(Covered(part), Played(part)) <= Covered(part) / 1000;
    if (!is_read && HasSample(part) && has_true_times) {
      if (const GstClockTime claim = SteadyClaim(part, size); claim != kUnknown) return claim;
    }
  }

  const bool is_local = GST_PAD_MODE(inputs.front().get()) == GST_PAD_MODE_PULL;
  if (!is_read && size > (is_local ? kMostLocalSize : kMostRemoteSize)) return kUnknown;
  const Sightings all = watch.Await(IsOver);
  if (all.failure || !all.HasEnded()) return kUnknown;
  GstClockTime measure = is_decoded_wav ? Played(all) : Covered(all);
  // When it cannot pull, qtdemux starts again from zero at a fragment that has no time of its own.
  if (headers.are_open_ended &&
      has([](const Element& each) { return HasType(each.get(), "GstQTDemux"); }))
    measure = std::max(measure, Played(all));
  // Only a still picture has no length.
  if (measure == 0 && all.packets != 1 && !Carries(all.outputs.front().pad, "image/"))
    return kUnknown;
  const GstClockTime claim = PresentClaim(all);
  return Distance(claim, measure) <= kTolerance ? claim : measure;
}

}  // namespace gstnode
