#include "containers/timestamps.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <string_view>

namespace gstnode::containers {
namespace {

// Streams are interleaved more closely than this, so a packet further from the rest has jumped.
constexpr Time kLongestLead = 10 * kSecond;
constexpr Time kLongestSetback = kSecond / 4;

// The period after which a stream's timestamps wrap to zero, or zero if they never do.
Time PeriodOf(const AVStream& stream) {
  return stream.pts_wrap_bits <= 33 && stream.pts_wrap_bits >= 32
             ? ToTime(std::int64_t{1} << stream.pts_wrap_bits, stream.time_base)
             : 0;
}

// Each link of a chained Ogg has serial numbers of its own, so the last page has none of the first.
bool IsChainedOgg(Container& container) {
  constexpr int kLargestPage = 65307;
  AVIOContext* io = container.context().pb;
  const auto serials_at = [io](std::int64_t offset) {
    std::string bytes(kLargestPage, '\0');
    avio_seek(io, offset, SEEK_SET);
    avio_read(io, reinterpret_cast<std::uint8_t*>(bytes.data()), kLargestPage);
    std::vector<std::string> serials;
    for (auto at = bytes.find("OggS"); at < kLargestPage - 18; at = bytes.find("OggS", at + 4))
      serials.push_back(bytes.substr(at + 14, 4));
    return serials;
  };
  auto first = serials_at(0);
  const auto last = serials_at(std::max<std::int64_t>(0, container.Size() - kLargestPage));
  // The first pages begin the streams of the first link, one each.
  first.resize(std::min<std::size_t>(first.size(), container.context().nb_streams));
  return !last.empty() && std::find(first.begin(), first.end(), last.back()) == first.end();
}

// The time of a stream's first packet from an offset on.
Time TimeAt(Container& container, const AVStream& stream, std::int64_t offset) {
  constexpr int kMaxPackets = 1000;
  if (!container.Seek(-1, offset, AVSEEK_FLAG_BYTE)) return kNoTime;
  for (int count = 0; count < kMaxPackets; ++count) {
    const Packet packet = container.Read();
    if (!packet) break;
    if (packet->stream_index == stream.index && packet->dts != AV_NOPTS_VALUE)
      return ToTime(packet->dts, stream.time_base);
  }
  return kNoTime;
}

}  // namespace

bool ShareClock(const Container& container, const AVStream& one, const AVStream& other) {
  const auto program_of = [&container](const AVStream& stream) {
    return av_find_program_from_stream(&container.context(), nullptr, stream.index);
  };
  return program_of(one) == program_of(other);
}

Time OriginOf(const Container& container, const AVStream& stream) {
  Time origin = kNever;
  for (const AVStream* other : container.streams()) {
    if (!IsVideoOrAudio(*other) || other->start_time == AV_NOPTS_VALUE ||
        !ShareClock(container, stream, *other))
      continue;
    const Time start = ToTime(other->start_time, other->time_base);
    // Sound before zero is an encoder's delay, unless the clock is about to wrap.
    const bool is_delayed =
        other->codecpar->codec_type == AVMEDIA_TYPE_AUDIO && !container.Is("mpegts,mpeg");
    origin = std::min(origin, is_delayed ? std::max<Time>(start, 0) : start);
  }
  if (origin == kNever) return 0;
  // An MP4 file has a timeline of its own, on which tracks may begin late. A segment does not.
  const bool has_timeline = container.IsMp4() && container.context().pb->seekable != 0;
  // With no edit list, reordered frames make a video begin a little late, which is no gap.
  return has_timeline && origin > kLongestSetback ? 0 : origin;
}

bool MayBeSpliced(const Container& container) {
  return container.Is("mpegts,mpeg,ogg,flv,live_flv");
}

bool IsSpliced(Container& container, const AVStream& stream) {
  const std::int64_t size = container.Size();
  if (size <= 0 || !container.Is("mpegts,mpeg,ogg")) return false;
  if (container.Is("ogg")) return IsChainedOgg(container);
  // Probe more densely towards each end, to find a short recording joined to a long one.
  std::set<std::int64_t> offsets = {0};
  for (int shift = 1; shift <= 8; ++shift) offsets.insert({size >> shift, size - (size >> shift)});
  std::vector<std::pair<double, double>> steps;
  Time last = kNoTime;
  std::int64_t last_offset = 0;
  for (const std::int64_t offset : offsets) {
    const Time time = TimeAt(container, stream, offset);
    if (time == kNoTime) continue;
    if (last != kNoTime) {
      if (time < last - kLongestSetback) return true;
      steps.emplace_back(time - last, offset - last_offset);
    }
    last = time;
    last_offset = offset;
  }
  if (steps.empty()) return false;
  // A jump forward shows as a stretch with far fewer bytes for its time than most have.
  constexpr double kMostUneven = 8;
  std::sort(steps.begin(), steps.end(),
            [](auto a, auto b) { return a.first / a.second < b.first / b.second; });
  const auto [usual_time, usual_bytes] = steps[steps.size() / 2];
  const double pace = usual_time / usual_bytes;
  return std::any_of(steps.begin(), steps.end(), [pace](auto step) {
    return step.first > kLongestLead + kMostUneven * pace * step.second;
  });
}

Time Timestamps::Unwrapped(Time time, const AVStream& stream) const {
  const Time period = jumps_ != Jumps::kNone ? PeriodOf(stream) : 0;
  if (period <= 0) return time;
  const Time expected = now_ != kNoTime ? now_ : near_;
  return time + av_rescale(expected - time, 1, period) * period;
}

void Timestamps::FollowJump(Clock& clock, Time stated, const AVStream& stream) {
  const auto fits = [&](Time offset) {
    const Time time = Unwrapped(stated + offset, stream);
    return (jumps_ == Jumps::kKeepGaps || std::abs(time - now_) <= kLongestLead) &&
           (clock.last == kNoTime || time >= clock.last - kLongestSetback);
  };
  if (now_ == kNoTime) return;
  // What seemed a splice was damage if the timestamps now go on from where they were before it.
  if (clock.offset != clock.offset_before &&
      std::abs(Unwrapped(stated + clock.offset_before, stream) - clock.last) <= kLongestSetback)
    offset_ = clock.offset = clock.offset_before;
  if (fits(clock.offset)) return;
  // The first stream to jump continues where it left off, and the others take the same offset.
  if (!fits(offset_)) {
    const bool is_current = clock.last != kNoTime && now_ - clock.last <= kLongestLead;
    offset_ = (is_current ? clock.last + clock.step : now_) - stated;
  }
  clock.offset_before = std::exchange(clock.offset, offset_);
}

void Timestamps::Convert(AVPacket& packet, const AVStream& stream) {
  const auto stated = [&](std::int64_t ticks) {
    return ticks == AV_NOPTS_VALUE ? kNoTime : ToTime(ticks, stream.time_base) - origin_;
  };
  const Time dts = stated(packet.dts);
  const Time pts = stated(packet.pts);
  Clock& clock = clocks_[stream.index];
  const bool keeps_time = IsVideoOrAudio(stream) && dts != kNoTime;
  if (keeps_time && jumps_ != Jumps::kNone) FollowJump(clock, dts, stream);
  const Time offset = IsVideoOrAudio(stream) ? clock.offset : offset_;
  const auto placed = [&](Time time) {
    return time == kNoTime ? kNoTime : av_clip64(Unwrapped(time + offset, stream), -kNever, kNever);
  };
  packet.dts = placed(dts);
  packet.pts = placed(pts);
  packet.duration = std::max<Time>(ToTime(packet.duration, stream.time_base), 0);
  if (keeps_time) {
    const Time step = clock.last != kNoTime ? packet.dts - clock.last : 0;
    longest_step_ = std::max(longest_step_, step);
    clock.step = packet.duration > 0 ? packet.duration : std::clamp<Time>(step, 0, kSecond);
    now_ = clock.last = packet.dts;
  }
  const Time shown = std::max(packet.pts, packet.dts);
  const Time length = keeps_time ? clock.step : packet.duration;
  if (shown != kNoTime) end_ = std::max(end_, shown + length);
}

}  // namespace gstnode::containers
