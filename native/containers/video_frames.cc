#include "containers/video_frames.h"

namespace gstnode::containers {
namespace {

// No codec reorders more frames.
constexpr std::size_t kRecentPackets = 16;
// A skip drains the decoder and idles its threads, which costs more than decoding a few frames.
constexpr std::size_t kFewestPacketsToSkip = 4;
constexpr Time kLongestRefresh = 12 * kSecond;

}  // namespace

VideoFrames::VideoFrames(Demuxer& demuxer, bool has_skipped, Time start,
                         std::optional<Schedule> schedule, Time slack)
    : demuxer_(demuxer),
      decoder_(demuxer.input(), demuxer.stream(), demuxer.input().settings.Flag("still") ? 1 : 0),
      start_(start),
      schedule_(std::move(schedule)),
      slack_(slack),
      wanted_(schedule_ ? schedule_->At(0) : start) {
  BeginAtKeyFrame(has_skipped);
}

void VideoFrames::BeginAtKeyFrame(bool has_skipped) {
  unconfirmed_ = has_skipped ? wanted_ : kNoTime;
  is_from_start_ = !has_skipped;
  due_.clear();
  const AVPacket* first = demuxer_.Peek();
  floor_ = first != nullptr && IsKeyFrame(*first) && first->pts <= wanted_ ? first->pts : kNoTime;
  last_time_ = last_sent_ = kNoTime;
  recent_.clear();
}

// After a skip, the first decoded frame may be later than the key frame's timestamp suggested. And
// a key frame that only begins a gradual intra refresh may give wrong pictures until the next one.
bool VideoFrames::ConfirmsSkip(const AVFrame& first) const {
  const Time time = first.best_effort_timestamp;
  const bool is_predicted =
      first.pict_type == AV_PICTURE_TYPE_P || first.pict_type == AV_PICTURE_TYPE_B;
  return time != kNoTime && time <= unconfirmed_ + slack_ &&
         (!is_predicted || lead_ >= kLongestRefresh);
}

void VideoFrames::GoFurtherBack() {
  wanted_ = unconfirmed_;
  lead_ = std::max(kSecond / 2, 3 * lead_);
  has_skipped_ = false;
  demuxer_.GoBackTo(wanted_ - lead_);
  decoder_.Flush();
  BeginAtKeyFrame(wanted_ > lead_);
}

// Whether a frame that was sent to the decoder, and is shown before `time`, has not come out and is
// worth a retry. It may need references from before the key frame that was skipped to.
bool VideoFrames::MissesFrameBefore(Time time) {
  const auto missing = due_.upper_bound(last_time_ + demuxer_.UsualDuration() * 3 / 4);
  if (is_from_start_ || lead_ >= kLongestRefresh || missing == due_.end() || *missing >= time)
    return false;
  const Time wanted = schedule_ ? schedule_->From(*missing - slack_) : std::max(start_, *missing);
  if (wanted >= time) return false;
  unconfirmed_ = wanted;
  given_again_until_ = std::max(given_again_until_, last_time_);
  return true;
}

// Frames that the decoder held back come out after the damage, so its own check misses a bad end.
void VideoFrames::CheckEnd() const {
  if (decoder_.failures() == 0 || due_.empty() || last_time_ == kNoTime ||
      *due_.rbegin() - last_time_ <= kLongestDamagedEnd)
    return;
  throw Error(GST_STREAM_ERROR_DECODE, "it is damaged: its video cannot be decoded from " +
                                           std::to_string(last_time_ / kMillisecond) + " ms on");
}

// Whether a later frame is known to replace this one before the next wanted time. Durations are no
// guide, since they are often wrong in video with a variable frame rate.
bool VideoFrames::IsSuperseded(const AVPacket& packet) const {
  // The two fields of a frame can be packets of their own.
  const AVFieldOrder fields = demuxer_.stream().codecpar->field_order;
  if (packet.pts == kNoTime || (fields != AV_FIELD_PROGRESSIVE && fields != AV_FIELD_UNKNOWN))
    return false;
  // A frame with no timestamp gets one from the packets around it, so none of those may be missing.
  if (std::count(recent_.begin(), recent_.end(), kNoTime) > 0) return false;
  const Time wanted = schedule_ ? schedule_->From(packet.pts - slack_) : start_;
  return std::any_of(recent_.begin(), recent_.end(),
                     [&](Time other) { return packet.pts < other && other <= wanted; });
}

Packet VideoFrames::NextPacket() {
  // No packet is shown before it is decoded, so those that follow are too late for this time.
  if (schedule_ && last_sent_ > wanted_ + slack_) {
    wanted_ = schedule_->From(last_sent_ - slack_);
    if (wanted_ == kNever) return {};
    has_skipped_ = demuxer_.SkipTo(wanted_ - lead_, kFewestPacketsToSkip);
    if (has_skipped_) return {};
  }
  Packet packet = demuxer_.Next();
  if (!packet) return {};
  last_sent_ = std::max(last_sent_, packet->dts);
  const bool is_superseded = IsSuperseded(*packet);
  decoder_.AllowSkipping(is_superseded);
  if (!IsHidden(*packet)) recent_.push_back(packet->pts);
  if (!IsHidden(*packet) && !is_superseded && packet->pts > std::max(floor_, last_time_))
    due_.insert(packet->pts);
  if (recent_.size() > kRecentPackets) recent_.pop_front();
  return packet;
}

TimedFrame VideoFrames::Next() {
  for (;;) {
    Frame frame = decoder_.Next([this] { return NextPacket(); });
    Time time = frame ? frame->best_effort_timestamp : kNever;
    if (time == kNoTime) time = last_time_ != kNoTime ? last_time_ + last_duration_ : 0;
    if (time < floor_) continue;
    if (unconfirmed_ != kNoTime ? !frame || !ConfirmsSkip(*frame) : MissesFrameBefore(time)) {
      GoFurtherBack();
    } else if (frame) {
      unconfirmed_ = kNoTime;
      // Encoders and muxers refuse two frames at one time, which recorders do write.
      last_time_ = time > last_time_ ? time : last_time_ + kMillisecond;
      last_duration_ = DurationOf(*frame) > 0 ? DurationOf(*frame) : demuxer_.UsualDuration();
      due_.erase(due_.begin(), due_.upper_bound(last_time_));
      if (last_time_ > given_again_until_) return {std::move(frame), last_time_};
    } else if (std::exchange(has_skipped_, false)) {
      decoder_.Flush();
      BeginAtKeyFrame(true);
    } else {
      CheckEnd();
      return {};
    }
  }
}

}  // namespace gstnode::containers
