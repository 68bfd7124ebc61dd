#include "containers/outliers.h"

#include <algorithm>

namespace gstnode::containers {
namespace {

constexpr Time kShortestOutlier = kSecond;
// How many later packets of the same stream to compare with. Up to sixteen frames can be reordered,
// and one MPEG-TS timestamp can stand for dozens of audio packets.
constexpr std::size_t kFewestWitnesses = 17;
constexpr std::size_t kMostWitnesses = 64;
constexpr std::int64_t kMostWitnessBytes = 16 << 20;

Time LatestTimeOf(const AVPacket& packet, const AVStream& stream) {
  return ToTime(std::max(packet.pts, packet.dts), stream.time_base);
}

}  // namespace

Packet OutlierFilter::Read() {
  if (ahead_.empty()) ahead_.push_back(container_->Read());
  // The index of an MP4 has durations, and the times that are summed from those cannot go back.
  const AVPacket* first = container_->IsMp4() ? nullptr : ahead_.front().get();
  const AVStream* stream = first ? container_->context().streams[first->stream_index] : nullptr;
  if (stream != nullptr && IsVideoOrAudio(*stream) && LatestTimeOf(*first, *stream) != kNoTime) {
    Progress& progress = streams_[stream->index];
    const bool is_first = progress.reached == kNoTime;
    if (!is_first && LatestTimeOf(*first, *stream) - progress.reached > kShortestOutlier)
      MendFirst(*stream, progress);
    const Time time = LatestTimeOf(*first, *stream);
    if (!is_first) progress.step = std::clamp<Time>(time - progress.reached, 0, kShortestOutlier);
    progress.reached = time;
  }
  Packet packet = std::move(ahead_.front());
  ahead_.pop_front();
  return packet;
}

void OutlierFilter::MendFirst(const AVStream& stream, const Progress& progress) {
  std::vector<AVPacket*> own;
  std::int64_t bytes = 0;
  for (std::size_t i = 0; own.size() <= kMostWitnesses && bytes < kMostWitnessBytes; ++i) {
    if (i == ahead_.size()) ahead_.push_back(container_->Read());
    if (!ahead_[i]) break;
    bytes += ahead_[i]->size + static_cast<int>(sizeof(AVPacket));
    if (ahead_[i]->stream_index == stream.index && LatestTimeOf(*ahead_[i], stream) != kNoTime)
      own.push_back(ahead_[i].get());
  }
  const Time jumped = LatestTimeOf(*own.front(), stream);
  const auto is_behind = [&](const AVPacket* packet) {
    const Time time = LatestTimeOf(*packet, stream);
    return time < jumped - kShortestOutlier / 2 && time > progress.reached - kShortestOutlier;
  };
  const auto back = std::find_if(own.begin(), own.end(), is_behind);
  const std::ptrdiff_t witnesses = stream.codecpar->video_delay > 0 ? kFewestWitnesses : 1;
  if (own.end() - back < witnesses || !std::all_of(back, back + witnesses, is_behind)) return;
  const std::int64_t excess = ToTicks(jumped - progress.reached - progress.step, stream.time_base);
  const std::int64_t bound = ToTicks(jumped - kShortestOutlier / 2, stream.time_base);
  std::for_each(own.begin(), back, [&](AVPacket* packet) {
    for (std::int64_t* ticks : {&packet->pts, &packet->dts})
      if (*ticks != AV_NOPTS_VALUE && *ticks >= bound) *ticks = av_sat_sub64(*ticks, excess);
  });
}

}  // namespace gstnode::containers
